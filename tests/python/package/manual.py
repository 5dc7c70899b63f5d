"""Runs the code of a page of the manual in the working folder: manual.py PAGE

It needs nothing but the package, so it can try a fresh installation. A block with a title is a
file, and a `text` block is what the block before it prints. Commands run only if they name such
a file.
"""

import contextlib
import io
import os
import re
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def main(page):
    scope, files, printed, count = {"__name__": "__main__"}, [], "", 0
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for language, title, text in BLOCK.findall(Path(page).read_text(encoding="utf-8")):
        if title:
            Path(title).write_text(text, encoding="utf-8")
            files.append(title)
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as out:
                exec(compile(text, page, "exec"), scope)
            printed, count = out.getvalue(), count + 1
        elif language == "text" and printed != text:
            sys.exit(f"{page} shows\n{text}but its code prints\n{printed}")
        elif language == "sh" and any(name in text for name in files):
            subprocess.run(["sh", "-ec", text], env=os.environ | {"PATH": path}, check=True)
    if not count:
        sys.exit(f"{page} has no Python")


if __name__ == "__main__":
    main(sys.argv[1])
