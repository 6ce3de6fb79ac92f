"""Gives a Raspberry Pi OS boot partition a login, SSH and Wi-Fi, in the way that its release reads them.

add-qmod.sh runs it twice: without --boot to check the options, and then on a folder of the partition's files.
"""
import argparse
import getpass
import hashlib
import json
import re
import shlex
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

LARGEST_FILE = 1 << 16
KEY_LINE = re.compile(r"(sk-)?(ssh-(ed25519|rsa)|ecdsa-sha2-nistp\d+)(@openssh\.com)? [A-Za-z0-9+/]{40,}=*( [^\x00-\x1f]*)?")
FIRST_RUN = "firstrun.sh"
IMAGER_HELPER = "/usr/lib/raspberrypi-sys-mods/imager_custom"
# Until 2026, Raspberry Pi OS had this rule for its first account, whatever that is renamed to.
DROP_FREE_SUDO = ["rm", "-f", "/etc/sudoers.d/010_pi-nopasswd"]


class Refusal(Exception):
    pass


@dataclass(frozen=True)
class Access:
    """It holds hashes, and no password."""
    user: str | None
    keys: list[str]
    password_hash: str | None
    hostname: str | None
    network: str | None
    network_key: str | None
    country: str | None
    is_hidden: bool


def read_text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(LARGEST_FILE + 1)
        if len(data) > LARGEST_FILE:
            raise Refusal(f"{path} is over {LARGEST_FILE >> 10} KB, so it is not a key or a password. Name another file.")
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise Refusal(f"{path} cannot be read: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise Refusal(f"{path} is not text. Save it as UTF-8.") from error


def first_line(path: str) -> str:
    return re.split("[\r\n]", read_text(path))[0]


def read_keys(path: str) -> list[str]:
    text = read_text(path)
    if "PRIVATE KEY" in text or "Private-Lines" in text:
        raise Refusal(f"{path} is a private key, which must stay with you. Give the file that ends in .pub.")
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]
    if not lines or not all(KEY_LINE.fullmatch(line) for line in lines):
        raise Refusal(f"{path} is not a public key in OpenSSH's format. Make one with: ssh-keygen -t ed25519")
    return lines


def hash_password(path: str) -> str:
    if not (password := first_line(path)):
        raise Refusal(f"{path} is empty. Put the password on its first line.")
    return subprocess.run(["openssl", "passwd", "-6", "-stdin"], input=password.encode(), capture_output=True,
                          check=True).stdout.decode().strip()


def network_key(network: str, path: str | None) -> str | None:
    """WPA2's key, from which the password cannot be read back. None for an open network."""
    if path is None and not sys.stdin.isatty():
        raise Refusal("--wifi needs --wifi-password-file FILE. An empty file stands for an open network.")
    password = getpass.getpass(f"Password of {network}: ") if path is None else first_line(path)
    if re.fullmatch("[0-9a-fA-F]{64}", password):
        return password
    if password and not 8 <= len(password.encode()) <= 63:
        raise Refusal("a Wi-Fi password has 8 to 63 characters. Check it.")
    return hashlib.pbkdf2_hmac("sha1", password.encode(), network.encode(), 4096, 32).hex() if password else None


def read_access(args: argparse.Namespace) -> Access:
    faults = [
        (args.user is not None and (not re.fullmatch("[a-z][a-z0-9-]{0,31}", args.user) or args.user in ("root", "qmod")),
         "--user takes small letters, digits and hyphens, and neither root nor qmod."),
        (args.user and not (args.ssh_key or args.password_file), "--user needs --ssh-key FILE or --password-file FILE."),
        (not args.user and (args.ssh_key or args.password_file), "a key or a password needs --user NAME."),
        (args.hostname is not None and not re.fullmatch("[A-Za-z0-9]([A-Za-z0-9-]{0,61}[A-Za-z0-9])?", args.hostname),
         "--hostname takes up to 63 letters, digits and inner hyphens."),
        (args.wifi is not None and not (args.wifi.isprintable() and 1 <= len(args.wifi.encode()) <= 32),
         "--wifi takes a network's name, of 1 to 32 bytes."),
        (args.wifi and not re.fullmatch("[A-Za-z]{2}", args.wifi_country or ""),
         "--wifi needs --wifi-country and two letters, such as GB. Without a country the radio stays off."),
        (not args.wifi and (args.wifi_country or args.wifi_password_file or args.wifi_hidden), "give --wifi NAME too."),
    ]
    if fault := next((message for is_wrong, message in faults if is_wrong), None):
        raise Refusal(fault)
    return Access(args.user, [key for path in args.ssh_key for key in read_keys(path)],
                  args.password_file and hash_password(args.password_file), args.hostname, args.wifi,
                  args.wifi and network_key(args.wifi, args.wifi_password_file),
                  args.wifi_country and args.wifi_country.upper(), args.wifi_hidden)


def add_kernel_options(boot: Path, *options: str) -> None:
    file = boot / "cmdline.txt"
    if not file.exists():
        raise Refusal("the image has no cmdline.txt, so it is not Raspberry Pi OS. Leave out the login and Wi-Fi options.")
    file.write_text(" ".join([*file.read_text().split(), *options]) + "\n")


def as_yaml(document: dict[str, Any]) -> str:
    """JSON is YAML, and keeps any name a string."""
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def write_cloud_init(boot: Path, access: Access) -> None:
    settings: dict[str, Any] = {"manage_etc_hosts": True, "hostname": access.hostname} if access.hostname else {}
    commands = []
    if access.user:
        # Under "user", it replaces the image's default account and gets that one's groups. It would get its
        # password-free sudo too, unless that is set to null.
        settings["user"] = {"name": access.user, "shell": "/bin/bash", "lock_passwd": not access.password_hash,
                            **({"ssh_authorized_keys": access.keys} if access.keys else {}),
                            **({"passwd": access.password_hash} if access.password_hash else {}),
                            "sudo": None if access.password_hash else "ALL=(ALL) NOPASSWD:ALL"}
        settings["ssh_pwauth"] = not access.keys
        commands.append(["systemctl", "enable", "--now", "ssh"])
    if access.password_hash:
        commands.append(DROP_FREE_SUDO)
    if access.network:
        point: dict[str, Any] = {"hidden": access.is_hidden}
        if access.network_key:
            point["password"] = access.network_key
        wired: dict[str, Any] = {"dhcp4": True, "optional": True}
        wireless: dict[str, Any] = {**wired, "regulatory-domain": access.country, "access-points": {access.network: point}}
        network = {"version": 2, "renderer": "NetworkManager", "ethernets": {"eth0": wired}, "wifis": {"wlan0": wireless}}
        (boot / "network-config").write_text(as_yaml({"network": network}), "utf-8")
        commands.append(["raspi-config", "nonint", "do_wifi_country", str(access.country)])
    (boot / "user-data").write_text("#cloud-config\n" + as_yaml(settings | ({"runcmd": commands} if commands else {})), "utf-8")


def write_first_run(boot: Path, mount: str, access: Access) -> None:
    """Raspberry Pi OS's own helpers do the work, at a boot of its own. The script removes itself, whatever they say."""
    lines = ["#!/bin/bash", 'cd "$(dirname "$0")" || exit']
    if access.hostname:
        lines.append(shlex.join([IMAGER_HELPER, "set_hostname", access.hostname]))
    if access.user:
        lines += [shlex.join([IMAGER_HELPER, "enable_ssh", *(["-k", *access.keys] if access.keys else [])]),
                  shlex.join(["/usr/lib/userconf-pi/userconf", access.user, access.password_hash or "*"])]
    if access.password_hash:
        lines.append(shlex.join(DROP_FREE_SUDO))
    if access.network:
        lines.append(shlex.join([IMAGER_HELPER, "set_wlan", *["-h"] * access.is_hidden, access.network,
                                 access.network_key or "", str(access.country)]))
    lines += [r"sed -i -E 's/ systemd\.(run|run_success_action|unit)=[^ ]*//g' cmdline.txt", f"rm -f {FIRST_RUN}", "exit 0"]
    (boot / FIRST_RUN).write_text("\n".join(lines) + "\n", "utf-8")
    add_kernel_options(boot, f"systemd.run={mount}/{FIRST_RUN}", "systemd.run_success_action=reboot",
                       "systemd.unit=kernel-command-line.target")


def is_customised(boot: Path) -> bool:
    """A fresh image's user-data is all comments."""
    file = boot / "user-data"
    return (any((boot / name).exists() for name in (FIRST_RUN, "custom.toml", "userconf", "userconf.txt"))
            or file.exists() and re.search(r"^\s*[^#\s]", file.read_text(errors="replace"), re.MULTILINE) is not None)


def apply(boot: Path, mount: str, access: Access) -> None:
    is_wanted = bool(access.user or access.hostname or access.network)
    if is_customised(boot):
        if is_wanted:
            raise Refusal("the image has first-boot settings already. Start from a fresh download, or leave out these options.")
        return
    if access.country:
        add_kernel_options(boot, f"cfg80211.ieee80211_regdom={access.country}")
    if is_wanted and (boot / "user-data").exists():
        write_cloud_init(boot, access)
    elif is_wanted:
        write_first_run(boot, mount, access)
    if not access.user:
        print("warning: the card will have no way in: no login and no SSH. Add --user NAME --ssh-key FILE.", file=sys.stderr)
    elif not access.network:
        print("note: without --wifi, the board can be reached only by cable.", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(allow_abbrev=False)
    for option in ("user", "password-file", "hostname", "wifi", "wifi-country", "wifi-password-file"):
        parser.add_argument(f"--{option}")
    parser.add_argument("--ssh-key", action="append", default=[])
    parser.add_argument("--wifi-hidden", action="store_true")
    parser.add_argument("--boot", type=Path)
    parser.add_argument("--boot-mount", help="where the board mounts that partition")
    parser.add_argument("checked", type=Path, help="where the first run leaves the settings for the second")
    args = parser.parse_args()
    try:
        if args.boot:
            apply(args.boot, args.boot_mount, Access(**json.loads(args.checked.read_text())))
        else:
            args.checked.write_text(json.dumps(asdict(read_access(args))))
    except Refusal as refusal:
        print(f"build.sh: {refusal}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
