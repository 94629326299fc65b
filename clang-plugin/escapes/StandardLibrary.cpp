//===- StandardLibrary.cpp - What is assumed of the standard library ------===//

#include "clang-plugin/escapes/StandardLibrary.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/Expr.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/StringExtras.h"
#include <variant>

using namespace clang;

namespace must_elide {

namespace {
using LibraryRole = std::variant<ClassRole, CallRole>;
struct Assumption {
  LibraryRole Role;
  /// Exact names. `class::member` goes before a bare name, which stands for all
  /// functions and members so named.
  llvm::StringLiteral Names;
};
} // namespace

static constexpr Assumption Assumptions[] = {
    {ClassRole::Handle, "coroutine_handle"},
    {ClassRole::CoroutineOwner, "generator"},
    {ClassRole::Container,
     "deque forward_list list map multimap multiset set unordered_map "
     "unordered_multimap unordered_multiset unordered_set vector"},
    {ClassRole::InlineContainer,
     "array atomic expected inplace_vector optional pair tuple variant"},
    {ClassRole::UniquePointer, "unique_ptr"},
    {ClassRole::SharedPointer, "promise shared_ptr"},
    {ClassRole::Box,
     "any copyable_function function move_only_function packaged_task"},
    {ClassRole::Thread, "future jthread shared_future thread"},
    {ClassRole::SelfSharing, "enable_shared_from_this"},
    {ClassRole::Guard, "lock_guard scoped_lock"},

    {CallRole::Access,
     "address addressof any_cast as_const await_ready await_resume "
     "await_suspend "
     "back back_inserter base begin "
     "capacity cbegin cend clear crbegin crend cref data done drop drop_while "
     "elements empty end error expired filter first forward from_address "
     "from_promise front front_inserter get get_if get_stop_token has_value "
     "holds_alternative index inserter joinable keys last make_move_iterator "
     "make_reverse_iterator move_if_noexcept operator pop pop_back pop_front "
     "promise promise::get_future rbegin ref rend request_stop reserve "
     "shrink_to_fit size ssize subspan take take_while to_address top "
     "use_count valid value values weak_ptr::lock"},
    {CallRole::InPlace,
     "accumulate adjacent_find advance all_of any_of apply at bind bind_back "
     "bind_front binary_search contains count count_if destroy distance equal "
     "equal_range erase erase_if extract find find_if find_if_not fold_left "
     "for_each for_each_n forward_as_tuple invoke invoke_r is_sorted "
     "lower_bound make_heap max max_element min min_element next none_of "
     "nth_element partial_sort partition pop_heap prev push_heap reduce remove "
     "remove_if reverse rotate shuffle sort sort_heap stable_partition "
     "stable_sort tie transform_reduce tuple_cat unique upper_bound visit zip"},
    {CallRole::Insert,
     "append_range assign assign_range emplace emplace_after emplace_back "
     "emplace_front emplace_hint insert insert_after insert_or_assign "
     "insert_range list::merge map::merge operator= prepend_range push "
     "push_back push_front push_range reset resize set::merge set_value splice "
     "splice_after store try_emplace unordered_map::merge "
     "unordered_set::merge"},
    {CallRole::Make,
     "allocate_shared async future::share make_any make_from_tuple "
     "make_optional make_pair make_shared make_tuple make_unique"},
    {CallRole::ConstructAt, "construct construct_at"},
    {CallRole::Transfer,
     "copy copy_backward copy_if copy_n merge move move_backward reverse_copy "
     "transform uninitialized_copy uninitialized_copy_n uninitialized_move "
     "uninitialized_move_n"},
    {CallRole::Swap, "iter_swap swap swap_ranges"},
    {CallRole::Exchange, "exchange"},
    {CallRole::Release, "unique_ptr::release"},
    {CallRole::CallBox,
     "copyable_function::operator() function::operator() "
     "move_only_function::operator() packaged_task::operator()"},
    {CallRole::Yield, "yield_value"},
    {CallRole::Detach, "jthread::detach thread::detach"},
    {CallRole::Destroy, "__builtin_coro_destroy coroutine_handle::destroy"},
    {CallRole::Wait,
     "__builtin_coro_resume acquire arrive_and_wait "
     "coroutine_handle::operator() coroutine_handle::resume future::get "
     "jthread::join jthread::~jthread shared_future::get sleep_for sleep_until "
     "thread::join try_acquire_for try_acquire_until wait wait_for wait_until "
     "yield "
     // Of the C library:
     "epoll_wait nanosleep poll pthread_barrier_wait pthread_cond_timedwait "
     "pthread_cond_wait pthread_join read sched_yield select sem_wait sleep "
     "thrd_join usleep"},
    {CallRole::Poll,
     "__atomic_base::operator atomic::operator load test try_acquire try_wait"},
};

template <typename RoleT> static RoleT lookUpRole(StringRef Name) {
  static const llvm::StringMap<RoleT> Roles = [] {
    llvm::StringMap<RoleT> Found;
    for (const Assumption &Row : Assumptions)
      if (const auto *Role = std::get_if<RoleT>(&Row.Role))
        for (StringRef Listed : llvm::split(Row.Names, ' ')) {
          assert(!Found.contains(Listed) && "a name has two roles");
          Found[Listed] = *Role;
        }
    return Found;
  }();
  return Roles.lookup(Name);
}

static bool isFromSystem(const Decl &D) {
  return D.getASTContext().getSourceManager().isInSystemHeader(D.getLocation());
}

bool isInStandardLibrary(const Decl &D) {
  if (const auto *Function = dyn_cast<FunctionDecl>(&D);
      Function && Function->isImplicit() && Function->getBuiltinID())
    return true;
  for (const DeclContext *In = D.getDeclContext(); In; In = In->getParent()) {
    const auto *Namespace = dyn_cast<NamespaceDecl>(In);
    if (In->isStdNamespace() ||
        (Namespace && Namespace->getName() == "__gnu_cxx"))
      return isFromSystem(D);
  }
  return false;
}

bool isInCLibrary(const FunctionDecl &Function) {
  return Function.isExternC() &&
         (Function.getBuiltinID() || isFromSystem(*Function.getFirstDecl()));
}

ClassRole roleOf(const CXXRecordDecl *Class) {
  if (!Class || !Class->getIdentifier() || !Class->isInStdNamespace())
    return ClassRole::Unlisted;
  auto Role = lookUpRole<ClassRole>(Class->getName());
  const auto *Template = dyn_cast<ClassTemplateSpecializationDecl>(Class);
  if (!Template)
    return Role;
  const TemplateArgumentList &Arguments = Template->getTemplateArgs();
  if (Role == ClassRole::SharedPointer &&
      Arguments[0].getAsType()->isVoidType())
    return Class->getName() == "shared_ptr" ? ClassRole::Box : Role;
  if (Role == ClassRole::UniquePointer && Arguments.size() == 2) {
    const CXXRecordDecl *Deleter =
        Arguments[1].getAsType()->getAsCXXRecordDecl();
    if (!Deleter || !isInStandardLibrary(*Deleter))
      return ClassRole::CustomPointer;
  }
  return Role;
}

bool isSharedPointer(QualType Type) {
  const CXXRecordDecl *Class = Type->getAsCXXRecordDecl();
  return roleOf(Class) != ClassRole::Unlisted &&
         Class->getName() == "shared_ptr";
}

static void addTypeArguments(ArrayRef<TemplateArgument> Arguments,
                             SmallVectorImpl<QualType> &Types) {
  for (const TemplateArgument &Argument : Arguments) {
    if (Argument.getKind() == TemplateArgument::Type)
      Types.push_back(Argument.getAsType());
    else if (Argument.getKind() == TemplateArgument::Pack)
      addTypeArguments(Argument.pack_elements(), Types);
  }
}

SmallVector<QualType> typeArgumentsOf(const CXXRecordDecl &Class) {
  SmallVector<QualType> Types;
  for (const DeclContext *In = &Class; In->isRecord(); In = In->getParent())
    if (const auto *Template = dyn_cast<ClassTemplateSpecializationDecl>(In))
      addTypeArguments(Template->getTemplateArgs().asArray(), Types);
  return Types;
}

/// The name in the table. All conversion functions go by `operator`.
static std::string listedName(const FunctionDecl &Function,
                              const Expr *Object) {
  if (isa<CXXConversionDecl>(Function))
    return "operator";
  if (Object && Function.getOverloadedOperator() == OO_Call)
    if (const auto *Algorithm =
            dyn_cast_if_present<VarDecl>(Object->getReferencedDeclOfCallee());
        Algorithm && Algorithm->isFileVarDecl() &&
        isInStandardLibrary(*Algorithm))
      return Algorithm->getNameAsString();
  return Function.getNameAsString();
}

CallRole roleOf(const FunctionDecl &Function, const Expr *Object) {
  if (isa<CXXConstructorDecl>(Function))
    return CallRole::Make;
  std::string Name = listedName(Function, Object);
  CallRole Role = CallRole::Unlisted;
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&Function))
    Role = lookUpRole<CallRole>(Method->getParent()->getNameAsString() +
                                "::" + Name);
  if (Role == CallRole::Unlisted)
    Role = lookUpRole<CallRole>(Name);
  bool IsOperator = Function.isOverloadedOperator() &&
                    Function.getOverloadedOperator() != OO_Call;
  return Role == CallRole::Unlisted && IsOperator ? CallRole::InPlace : Role;
}

} // namespace must_elide
