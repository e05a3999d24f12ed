# shellcheck shell=bash
# Sourced by `run` and `test`: notes the system packages that are missing, then installs them.

missing=()

# need_command COMMAND PACKAGE
need_command() {
    command -v "$1" >/dev/null || missing+=("$2")
}

# need_library SONAME PACKAGE
need_library() {
    [[ $(uname) == Linux ]] || return 0
    [[ $(PATH=$PATH:/sbin:/usr/sbin ldconfig -p) == *"$1 "* ]] || missing+=("$2")
}

need_linker() {
    [[ $(uname) == Linux ]] || return 0
    [[ -f $(cc -print-file-name=crt1.o 2>/dev/null) ]] || missing+=(gcc libc6-dev)
}

# Mesa holds the software driver. It is added only where Vulkan has no driver at all.
need_vulkan() {
    [[ $(uname) == Linux ]] || return 0
    need_library libvulkan.so.1 libvulkan1
    [[ -z ${VK_DRIVER_FILES:-}${VK_ICD_FILENAMES:-} ]] || return 0
    local folder
    for folder in /usr/share /usr/local/share /etc "${XDG_DATA_HOME:-${HOME:-}/.local/share}"; do
        if compgen -G "$folder/vulkan/icd.d/*.json" >/dev/null; then return 0; fi
    done
    missing+=(mesa-vulkan-drivers)
}

# Mesa's software driver again, for the tests of the OpenGL back end.
need_opengl() {
    [[ $(uname) == Linux ]] || return 0
    need_library libEGL.so.1 libegl1
    need_library libEGL_mesa.so.0 libegl-mesa0
    compgen -G '/usr/lib/*/dri/swrast_dri.so' >/dev/null || missing+=(libgl1-mesa-dri)
}

# SwiftShader is a second software driver for Vulkan, and comes with Chromium and Chrome. This
# prints the path of its manifest, or fails.
find_swiftshader() {
    local path
    for path in "${SWIFTSHADER_ICD:-}" {/usr/lib{,64}/chromium{,-browser},/opt/google/chrome}/vk_swiftshader_icd.json; do
        if [[ -f $path ]]; then
            echo "$path"
            return 0
        fi
    done
    return 1
}

need_swiftshader() {
    [[ $(uname) == Linux ]] || return 0
    find_swiftshader >/dev/null || missing+=(chromium-common)
}

need_x11() {
    need_library libX11.so.6 libx11-6
    need_library libX11-xcb.so.1 libx11-xcb1
    need_library libXcursor.so.1 libxcursor1
    need_library libXi.so.6 libxi6
    need_library libxkbcommon-x11.so.0 libxkbcommon-x11-0
}

need_wayland() {
    need_library libwayland-client.so.0 libwayland-client0
    need_library libxkbcommon.so.0 libxkbcommon0
}

# A distribution's cargo is often too old even to read Cargo.toml, so rustup's is tried next.
need_cargo() {
    local wanted path found=''
    wanted=$(sed -n 's/^rust-version = "1\.\([0-9]*\).*/\1/p' "$(dirname "${BASH_SOURCE[0]}")/../Cargo.toml")
    for path in "$PATH" "${CARGO_HOME:-${HOME:-}/.cargo}/bin:$PATH"; do
        PATH=$path command -v cargo >/dev/null || continue
        found=$(PATH=$path cargo --version) || continue
        if [[ $found =~ ^cargo\ 1\.([0-9]+) ]] && ((BASH_REMATCH[1] >= wanted)); then
            PATH=$path
            return 0
        fi
    done
    echo "Marcha needs Rust 1.$wanted or later, and found ${found:-no cargo}. See https://rustup.rs" >&2
    exit 1
}

install_missing() {
    ((${#missing[@]})) || return 0
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    if command -v apt-get >/dev/null && command -v "${apt[0]}" >/dev/null; then
        echo "Installing system packages: ${missing[*]}" >&2
        # One unreachable source fails the update, though the others may have all that is needed.
        "${apt[@]}" update >&2 || true
        if "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2; then return 0; fi
    fi
    echo "Install these packages (Debian's names) if the next steps fail: ${missing[*]}" >&2
}
