"""Differential testing of must-elide; see docs/differential-testing.md."""
