"""Hashes a folder's images with imagehash, on all cores. It neither matches nor splits them."""

import sys
from multiprocessing import Pool
from pathlib import Path

import imagehash
from PIL import Image


def phash(path):
    return f"{path}\t{imagehash.phash(Image.open(path))}"


if __name__ == "__main__":
    paths = [path for path in Path(sys.argv[1]).rglob("*") if path.is_file()]
    with Pool() as pool:
        print("\n".join(pool.map(phash, paths, 16)))
