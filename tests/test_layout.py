"""What import-linter's layers leave open."""

import subprocess
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).parent.parent


def test_no_files_import_each_other_in_a_circle():
    """Imports for type checking, and those inside functions, count too."""
    graph = grimp.build_graph("calculations", "labsite", "protocols", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)


def test_the_repository_holds_no_symbolic_link():
    """Git for Windows checks one out as a text file."""
    listing = subprocess.run(["git", "ls-files", "--stage"], cwd=ROOT, capture_output=True).stdout
    assert [line for line in listing.splitlines() if line.startswith(b"120000")] == []
