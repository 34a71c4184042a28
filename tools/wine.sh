#!/usr/bin/env bash
# Run DRSPP's own commands with a Windows Python under Wine, on Debian. It needs root, micromamba
# and about 6 GB, all of which go into $DRSPP_WINE.
#
#     tools/wine.sh                  the README's commands, the tests, the build and its tests
#     tools/wine.sh python run.py …  one command
set -euo pipefail
source_folder=$(cd "$(dirname "$0")/.." && pwd)
root=${DRSPP_WINE:-$source_folder/build/wine}
drive=$root/prefix/drive_c
copy="Mes routes à essayer" # spaces and accents, as users' folders have

install_wine() {
    apt-get update -qq
    apt-get install -qq --no-install-recommends debootstrap git imagemagick xauth xdotool xvfb
    mkdir -p "$root"
    debootstrap --variant=minbase trixie "$root" # Debian 12's own Wine is too old for NumPy
    cp /etc/hosts /etc/resolv.conf "$root/etc"
    DEBIAN_FRONTEND=noninteractive chroot "$root" apt-get install -qq --no-install-recommends \
        fonts-liberation fonts-wine wine wine64
}

# The mounts are private to this one command, and end with it.
in_wine() {
    unshare --mount bash -c '
        mount --rbind /dev "$0/dev"
        mount -t proc proc "$0/proc"
        mkdir -p "$0/tmp/.X11-unix"
        mount --bind /tmp/.X11-unix "$0/tmp/.X11-unix"
        exec chroot "$0" "$@"' "$root" \
        env -i -C "/prefix/drive_c/$copy" PATH=/usr/bin LANG=C.UTF-8 DISPLAY="$DISPLAY" \
        WINEPREFIX=/prefix WINEDEBUG=-all WINEPATH='C:\python;C:\python\Library\bin' \
        WINEDLLOVERRIDES='ucrtbase=n,b;mscoree=;mshtml=;winedbg.exe=d' \
        PIP_NO_INDEX=1 PIP_FIND_LINKS='C:\wheels' wine "$@" < /dev/null 2>&1 | cat
}

# pip decides by the system that it runs on, so what only Windows needs is named here.
download_wheels() {
    local pinned
    pinned=$(sed -e '/!= "win32"/d' -e '/^rsome/d' -e 's/;.*//' -e '/^#/d' "$source_folder/constraints.txt")
    python3 -m pip download --quiet --dest "$drive/wheels" --platform win_amd64 \
        --python-version 3.12 --only-binary :all: \
        $pinned colorama editables hatchling pefile pywin32-ctypes
}

copy_the_source() {
    (cd "$source_folder" && git ls-files -z --cached --others --exclude-standard) |
        tar -C "$source_folder" --null --ignore-failed-read -T - -c | tar -C "$drive/$copy" -x
}

# The built program has to open its window. The picture is left for a person to look at.
photograph_the_window() {
    in_wine 'dist\drspp\drspp.exe' template 'dist\town.zip' --example town
    in_wine 'dist\drspp\drspp-window.exe' 'dist\town.zip' &
    timeout 120 xdotool search --sync --onlyvisible --name town.zip
    sleep 20
    import -window root "$root/window.png"
    in_wine taskkill /f /im drspp-window.exe
    echo "The window is in $root/window.png"
}

[ -L "$root/usr/bin/wine" ] || install_wine
mkdir -p "$drive/$copy"
[ -f "$drive/python/python.exe" ] || micromamba create --yes --quiet --prefix "$drive/python" \
    --platform win-64 --channel conda-forge python=3.12 pip
download_wheels
copy_the_source

export DISPLAY=:$((100 + $$ % 100))
Xvfb "$DISPLAY" -ac -nolisten tcp -screen 0 1366x768x24 &
trap "kill $!" EXIT
sleep 2

# Wine's own C runtime lacks functions that NumPy needs. Windows has Microsoft's in this place.
[ -d "$drive/windows" ] || in_wine wineboot --init
cp --remove-destination "$drive/python/ucrtbase.dll" "$drive/windows/system32"

if [ $# -gt 0 ]; then
    in_wine "$@"
    exit
fi
rm -f "$drive/$copy/"{paper,trips}.xlsx
in_wine python run.py template paper.xlsx --example paper
in_wine python run.py solve paper.xlsx -o route.xlsx
in_wine python run.py template trips.xlsx --example log
in_wine python run.py solve trips.xlsx --on-time 0.9 -o report.xlsx -o report.pdf
in_wine python run.py test
in_wine python run.py build
in_wine python run.py test -m shipping
photograph_the_window
