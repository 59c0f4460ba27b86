"""Checks what docs/operating.md promises of docker-compose.yml, which no schema can."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).parent.parent
PINNED = re.compile(r"[\w/-]+:(v?\d+\.\d+|\w+-\d{8})")


def faults(service: dict[str, Any]) -> Iterator[str]:
    """Says how one service breaks a promise."""
    dockerfile = (ROOT / "Dockerfile").read_text() if "build" in service else ""
    for image in re.findall(r"^FROM (\S+)", dockerfile, re.MULTILINE) or [service["image"]]:
        if not PINNED.match(image):
            yield f"{image} is not pinned"
    if dockerfile and not re.search(r"^USER [1-9]", dockerfile, re.MULTILINE):
        yield "it runs as root"
    runs_once = service["restart"] == "no"
    if not (runs_once or "healthcheck" in service or "\nHEALTHCHECK " in dockerfile):
        yield "it has no health check"

    volumes = [volume.split(":")[0] for volume in service.get("volumes", [])]
    for volume in volumes:
        if volume.startswith(".") and not (ROOT / volume).exists():
            yield f"{volume} does not exist"
    for port in service.get("ports", []):
        if not str(port).startswith("127.0.0.1:"):
            yield f"{port} is not on loopback"
        if "passwords" not in volumes:
            yield f"{port} has no password"

    for name, value in service.get("environment", {}).items():
        given_by_user = value == f"${{{name}:-}}"
        if re.search("(PASSWORD|TOKEN|KEY)$", name) and not given_by_user:
            yield f"{name} has a default"
        if value == "trust" and service.get("network_mode") != "none":
            yield "it trusts a network"


def main() -> None:
    """Exits with the list of faults, if there are any."""
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    found = [f"{name}: {fault}" for name, service in services.items() for fault in faults(service)]
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
