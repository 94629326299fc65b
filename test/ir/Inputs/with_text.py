"""Prints a module with one marked call, whose mark is the given text."""

import sys

text = sys.argv[1]
print(f"""
@text = private constant [{len(text) + 1} x i8] c"{text}\\00"
declare ptr @__must_elide_call_needs_fpass_plugin(ptr, ptr)
declare void @callee()
define void @caller() {{
  %f = call ptr @__must_elide_call_needs_fpass_plugin(ptr @callee, ptr @text)
  call void %f()
  ret void
}}""")
