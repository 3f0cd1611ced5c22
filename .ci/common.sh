# What the scripts share. Source it from the root of the checkout.

checkout=$PWD
releases=(
  53a5cdf # 0.1.0
  94863aa # 0.1.1
  25e206d # 0.1.2
  430454e # 0.1.3
)

# step COMMAND...
step() {
  printf '\n== %s (at %ss)\n' "$*" "$SECONDS"
  "$@"
}

# alone COMMAND...: runs it while no other script of this checkout installs anything.
alone() (
  mkdir -p "$checkout/target"
  exec 9>"$checkout/target/install.lock"
  flock 9
  "$@"
)

# install_debian PACKAGE...: installs those that are missing.
install_debian() {
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  alone "${as_root[@]}" apt-get -qq update
  alone "${as_root[@]}" apt-get -qq install --yes --no-install-recommends "${missing[@]}"
}

# unpack_debian_rust VERSION DIRECTORY: does nothing if it is there already.
unpack_debian_rust() (
  wanted=$1 root=$2
  [[ ! -e $root/unpacked ]] || exit 0
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch"
  mkdir -p lists/partial "$root"
  # Package lists of our own, so that the system gains no foreign architecture.
  apt=(-qq -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch"
    -o "APT::Architectures=amd64,i386,arm64" -o "APT::Sandbox::User=$(id -un)")
  apt-get "${apt[@]}" update
  version=$(apt-cache "${apt[@]}" madison rustc-web:amd64 |
    awk -v prefix="$wanted." 'index($3, prefix) == 1 && !found++ { print $3 }')
  if [[ -z $version ]]; then
    echo "apt offers no rustc-web $wanted" >&2
    exit 1
  fi
  apt-get "${apt[@]}" download \
    {rustc-web,"libstd-rust-web-$wanted"}":amd64=$version" \
    libstd-rust-web-dev:{amd64,i386,arm64}"=$version" \
    {libllvm19,libz3-4,libedit2,libxml2}:amd64
  for package in *.deb; do
    dpkg-deb --extract "$package" "$root"
  done
  touch "$root/unpacked"
)

# Makes cargo use the oldest supported Rust, which can build for x86-64, 32-bit x86 and AArch64.
#
# Debian 12's compiler is unpacked under target/, since installing it would conflict with rustup.
use_oldest_rust() {
  local oldest root
  oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$checkout/Cargo.toml")
  root=$checkout/target/rust-$oldest
  alone unpack_debian_rust "$oldest" "$root"
  export LD_LIBRARY_PATH=$root/usr/lib/x86_64-linux-gnu:$root/usr/lib
  export RUSTC=$root/usr/bin/rustc CARGO_TARGET_DIR=$root/build
  "$RUSTC" --version | grep -F "rustc $oldest."
}

# install_conda_rust VERSION DIRECTORY: does nothing if it is there already.
install_conda_rust() {
  [[ ! -e $2/installed ]] || return 0
  if ! command -v micromamba >/dev/null; then
    echo "$0 needs micromamba on the PATH" >&2
    exit 1
  fi
  rm -rf "$2"
  micromamba create --quiet --yes --prefix "$2" --override-channels --channel conda-forge \
    {rust,rust-src,rust-std-x86_64-unknown-linux-gnu,rust-std-wasm32-unknown-unknown}"=$1"
  touch "$2/installed"
}

# Makes cargo use conda-forge's Rust, which comes with the standard library's source and can build
# for wasm32. It is installed under target/.
use_conda_rust() {
  local version=1.96.0 root
  root=$checkout/target/rust-conda-$version
  alone install_conda_rust "$version" "$root"
  # Build scripts and tests link with the system's compiler.
  export PATH=$root/bin:$PATH RUSTC=$root/bin/rustc CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc
}

# package_tests DIRECTORY [DEPENDENCY...]: makes DIRECTORY, which has a tests/, a package that
# depends on this checkout as a user's would. Sets `targets` to its tests of the public API.
package_tests() {
  local directory=$1 path
  shift
  cp "$checkout/Cargo.lock" "$directory"
  cat >"$directory/Cargo.toml" <<TOML
[package]
name = "public-tests"
edition = "2024"
autolib = false

[workspace]

[features]
default = ["serde"]
serde = ["chunk-list/serde"]

[profile.dev]
debug = false
incremental = false

[dev-dependencies]
chunk-list = { path = "$checkout" }
crossbeam-epoch = "0.9"
fastrand = "2"
futures-executor = { version = "0.3", default-features = false, features = ["std"] }
postcard = { version = "1", default-features = false, features = ["alloc"] }
proptest = { version = "1", default-features = false, features = ["std"] }
rayon = "1"
serde = { version = "1", features = ["derive"] }
serde_json = "1"
$(printf '%s\n' "$@")
TOML
  targets=()
  for path in "$directory"/tests/{*.rs,*/main.rs}; do
    [[ -e $path ]] || continue
    path=$(basename "${path%/main.rs}" .rs)
    # It mounts the library's source, to count calls inside it.
    [[ $path == lock_count ]] || targets+=("$path")
  done
}
