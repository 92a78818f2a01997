"""What identifies this copy of the package, to a cluster's workers."""

import hashlib
from pathlib import Path


def _digest() -> str:
    package = Path(__file__).parent
    digest = hashlib.sha256()
    files = [*package.rglob("*.py"), *package.glob("_species/data/*.*")]
    for name, path in sorted((file.relative_to(package).as_posix(), file) for file in files):
        digest.update(name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


# Taken on import, so that it describes the code that is running, whatever is edited later.
SOURCE_DIGEST = _digest()
