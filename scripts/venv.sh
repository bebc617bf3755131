# shellcheck shell=bash

# use_venv NAME REQUIREMENTS puts .venv/NAME on the PATH. It first recreates it if the requirements have changed.
use_venv() {
  local home=$PWD/.venv/$1
  # When several scripts need the same environment, one installs it and the others wait.
  exec 8<"$2"
  if command -v flock >/dev/null; then flock 8; fi
  if ! cmp -s "$2" "$home/requirements.txt"; then
    echo "Installing $2 into .venv/$1" >&2
    python3 -m venv --clear "$home"
    "$home/bin/pip" install --quiet --requirement "$2"
    cp "$2" "$home/requirements.txt"
  fi
  exec 8<&-
  export PATH=$home/bin:$PATH
}

# use_programs NAME PACKAGES puts .venv/NAME-programs on the PATH, with the conda-forge packages that the file lists.
use_programs() {
  local home=$PWD/.venv/$1-programs
  if ! cmp -s "$2" "$home/packages.txt"; then
    if ! command -v micromamba >/dev/null; then
      echo "Installing $2 needs micromamba on the PATH" >&2
      return 2
    fi
    echo "Installing $2 into .venv/$1-programs" >&2
    rm -rf "$home"
    micromamba create --yes --quiet --prefix "$home" --channel conda-forge --file "$2" >/dev/null
    cp "$2" "$home/packages.txt"
  fi
  export PATH=$home/bin:$PATH
}

# Puts .venv/client on the PATH, with the Python package built as a user would get it, from its source archive.
use_client_venv() {
  use_venv client clients/python/tests/requirements.txt
  (
    built=$(mktemp -d)
    trap 'rm -r "$built"' EXIT
    python -m build --outdir "$built" clients/python >/dev/null
    pip install --quiet "$built"/*.whl
    pip install --quiet --force-reinstall --no-deps "$built"/*.whl
  )
}
