import shutil

import pytest

from reportkit.build.building import build
from reportkit.build.kernels import KernelPool
from reportkit.build.output import Output
from reportkit.build.request import Request
from reportkit.resources import EXAMPLES


@pytest.fixture(scope="session")
def build_here():
    """Builds in this process, on kernels that stay warm from test to test."""
    with KernelPool() as pool:

        def run(folder, out, formats=(), **options):
            said, output = [], Output(out)
            with output.locked(said.append):
                build(Request(folder, output, formats, **options), pool, said.append)
            return "\n".join(said)

        yield run


@pytest.fixture(scope="session")
def _duckabush(build_here, tmp_path_factory):
    home = tmp_path_factory.mktemp("duckabush")
    build_here(shutil.copytree(EXAMPLES / "duckabush-2014", home / "report"), home / "out")
    return home


@pytest.fixture
def duckabush(_duckabush, tmp_path):
    """A copy of the Duckabush example, and its output, already built."""
    shutil.copytree(_duckabush, tmp_path, dirs_exist_ok=True)
    return tmp_path / "report", tmp_path / "out"
