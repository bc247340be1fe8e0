"""The setup.py of every Python package, which links to it. Only colcon runs it."""

from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup

manifest = ElementTree.parse("package.xml")
name = manifest.findtext("name")

data_files = [
    ("share/ament_index/resource_index/packages", [f"resource/{name}"]),
    (f"share/{name}", ["package.xml"]),
]
for folder, target in [("launch", f"share/{name}/launch"), ("urdf", f"share/{name}/urdf")]:
    if files := [str(path) for path in Path(folder).glob("*") if path.is_file()]:
        data_files.append((target, files))
# Entry points land in lib/<package>, which is not on PATH.
if programs := [str(path) for path in Path("bin").glob("*")]:
    data_files.append(("bin", programs))

nodes = [path.stem for path in Path(name).glob("*_node.py")]
setup(
    name=name,
    version=manifest.findtext("version"),
    description=manifest.findtext("description"),
    license=manifest.findtext("license"),
    packages=find_packages(),
    package_data={name: ["**/*"]},
    exclude_package_data={"": ["*.pyc"]},
    data_files=data_files,
    zip_safe=False,
    entry_points={
        "console_scripts": [
            f"{node} = {name}.{node}:{node.title().replace('_', '')}.main" for node in nodes
        ]
    },
)
