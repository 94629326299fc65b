# shellcheck shell=bash
# What the scripts share. Sourcing this moves to the top of the source tree.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

say() {
  printf '==> %s\n' "$*"
}

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

# check_major USAGE ARGUMENT: exits unless the argument is a supported LLVM major.
check_major() {
  case $2 in
    19 | 22) ;;
    -h | --help) printf '%s\n' "$1"; exit ;;
    *) printf "error: '%s' is not 19 or 22\n%s\n" "$2" "$1" >&2; exit 2 ;;
  esac
}

# Whether any installed Debian package matches a name or a pattern.
is_installed() {
  [[ $(dpkg-query --show --showformat='[${db:Status-Status}]' "$1" 2>/dev/null) == *'[installed]'* ]]
}

# Installs those of the Debian packages that are missing. It never removes one.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    say "There is no apt-get; assuming that you have what Debian calls: $*"
    return
  fi

  local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get --quiet)
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  say "Installing ${missing[*]}"
  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      fail "there is no sudo; as root, run: apt-get update && apt-get install ${missing[*]}"
    apt=(sudo "${apt[@]}")
  fi
  "${apt[@]}" update || say "Some package lists could not be updated; trying with the rest"
  "${apt[@]}" install --yes --no-install-recommends --no-remove "${missing[@]}"
}

# The packages that build the plugin for an LLVM major.
build_packages() {
  printf '%s\n' cmake ninja-build "clang-$1" "llvm-$1-dev" "libclang-$1-dev"
}

# configure BUILD: sets up build/BUILD. BUILD is MAJOR or MAJOR-assertions.
configure() {
  local major=${1%-assertions} llvm_dir options=()
  llvm_dir=$("llvm-config-$major" --cmakedir) || fail "LLVM $major is not installed"
  # A folder that exists keeps its generator and its compiler.
  [[ -e build/$1/CMakeCache.txt ]] ||
    options=(-G Ninja "-DCMAKE_C_COMPILER=clang-$major" "-DCMAKE_CXX_COMPILER=clang++-$major")
  [[ $1 == "$major" ]] || options+=(-DMUST_ELIDE_ASSERTIONS=ON)
  cmake -S . -B "build/$1" --log-level=NOTICE "-DLLVM_DIR=$llvm_dir" "${options[@]}"
}

# build BUILD [TARGET]: builds the target, or all of them, in build/BUILD.
build() {
  say "Building in build/$1"
  configure "$1"
  cmake --build "build/$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "${2:-all}"
}
