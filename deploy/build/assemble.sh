#!/bin/bash
# assemble.sh BINARY RID FOLDER [VERSION]: makes FOLDER/qmod_VERSION_ARCHITECTURE.{deb,tar.gz}, both from one tree of files.
set -euo pipefail
# shellcheck source=deploy/build/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=deploy/build/compile.sh
source "$REPO/deploy/build/compile.sh"

binary=$1 rid=$2 out=$3 version=${4:-$(product_version)}
architecture=$(debian_architecture "$rid")
name=qmod_${version}_$architecture
maintainer="${DEBFULLNAME:-The qmod authors} <${DEBEMAIL:-qmod@qmod.invalid}>"
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git -C "$REPO" log -1 --format=%ct 2>/dev/null || date +%s)}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/$name/root
umask 022

put() { install -D -m "${3:-644}" "$1" "$root/$2"; }

put_compressed() { gzip -9n | put /dev/stdin "$1.gz"; }

# The unit of a further camera differs only in its file, so the two cannot drift apart.
camera_template() {
  sed -E 's#^Description=.*#& for camera %i#
    s#^Exec.*/usr/bin/qmod .*#& --config /etc/qmod/cameras/%i.toml#
    s#/qmod\.prom$#/qmod-%i.prom#' "$REPO/deploy/files/qmod.service"
}

lay_out_program() {
  put "$binary" usr/bin/qmod 755
  put "$REPO/deploy/qmod.toml" etc/qmod/qmod.toml
  put "$REPO/deploy/files/qmod.service" usr/lib/systemd/system/qmod.service
  camera_template | put /dev/stdin usr/lib/systemd/system/qmod@.service
  put "$REPO/deploy/files/qmod-close-boot.service" usr/lib/systemd/system/qmod-close-boot.service
  put "$REPO/deploy/files/close-boot" usr/lib/qmod/close-boot 755
  put "$REPO/deploy/files/qmod-web.service" usr/lib/systemd/system/qmod-web.service
  put "$REPO/deploy/files/qmod-jetson" usr/lib/systemd/system-generators/qmod-jetson 755
  put "$REPO/deploy/files/qmod.sysusers" usr/lib/sysusers.d/qmod.conf
  put "$REPO/deploy/files/60-qmod.rules" usr/lib/udev/rules.d/60-qmod.rules
  put "$REPO/deploy/files/qmod.bash" usr/share/bash-completion/completions/qmod
}

lay_out_documents() {
  local documents=usr/share/doc/qmod nuget
  runner_for "$rid"
  python3 "$REPO/deploy/build/manual.py" --man "$(date -u -d "@$SOURCE_DATE_EPOCH" +%F)" "${RUNNER[@]}" "$binary" |
    put_compressed usr/share/man/man1/qmod.1
  (cd "$REPO" && find docs -type f) | while read -r page; do put "$REPO/$page" "$documents/$page"; done
  { cat "$REPO/LICENSE" && echo && cat "$REPO/deploy/THIRD-PARTY-NOTICES"; } | put /dev/stdin $documents/copyright
  put_compressed $documents/libjpeg-turbo-notices <"$(sysroot "$rid")/usr/share/doc/libjpeg62-turbo-dev/copyright"
  nuget=$(dotnet nuget locals global-packages --list | sed 's/^global-packages: //')
  put_compressed $documents/dotnet-notices \
    <"$(find "$nuget/microsoft.netcore.app.runtime.nativeaot.$rid" -name THIRD-PARTY-NOTICES.TXT | sort -V | tail -1)"
  put_compressed $documents/aspnetcore-notices \
    <"$(find "$nuget/microsoft.aspnetcore.app.runtime.$rid" -iname THIRD-PARTY-NOTICES.TXT | sort -V | tail -1)"
}

make_tarball() {
  install -m 755 "$REPO/deploy/files/install.sh" "$work/$name/"
  tar -czf "$out/$name.tar.gz" -C "$work" --sort=name --owner=0 --group=0 --mtime="@$SOURCE_DATE_EPOCH" "$name"
}

make_deb() {
  local script
  put "$REPO/deploy/debian/lintian-overrides" usr/share/lintian/overrides/qmod
  printf 'qmod (%s) stable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n' \
    "$version" "$version" "$maintainer" "$(date -uR -d "@$SOURCE_DATE_EPOCH")" | put_compressed usr/share/doc/qmod/changelog
  {
    printf '%s\n' "Package: qmod" "Version: $version" "Architecture: $architecture" "Maintainer: $maintainer" \
      "Installed-Size: $(du -sk --apparent-size "$root" | cut -f1)"
    sed "s/@GLIBC@/$(glibc_floor "$binary")/" "$REPO/deploy/debian/control"
  } >"$work/control"
  (cd "$root" && find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum) | put /dev/stdin DEBIAN/md5sums
  put "$work/control" DEBIAN/control
  put /dev/stdin DEBIAN/conffiles <<</etc/qmod/qmod.toml
  for script in postinst prerm postrm; do put "$REPO/deploy/debian/$script" "DEBIAN/$script" 755; done
  # Ubuntu's dpkg would choose zstd, which Debian 11's cannot read.
  dpkg-deb --root-owner-group -Zxz --build "$root" "$out/$name.deb" >/dev/null
}

need python3 llvm
mkdir -p "$out"
lay_out_program
lay_out_documents
make_tarball
make_deb
say "Made ${out#"$REPO/"}/$name.deb and $name.tar.gz"
