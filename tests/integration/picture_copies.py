"""Makes a folder in which the copies of each picture are known: picture_copies.py OUT PHOTOS

Each photograph below PHOTOS gives one original, and KINDS gives its copies, named <original>.<kind>.<extension>. One in five
is first made dark, and one in five is cut down to its flattest part, such as sky.
"""

import sys
from pathlib import Path

from PIL import Image, ImageOps, ImageStat


def scaled(image, factor, how):
    return image.resize([max(round(side * factor), 1) for side in image.size], how)


KINDS = {
    "half.jpg": lambda image: (scaled(image, 0.5, Image.LANCZOS), {"quality": 85}),
    "square.jpg": lambda image: (image.resize((224, 224), Image.BILINEAR), {"quality": 75}),
    "thumbnail.png": lambda image: (ImageOps.contain(image, (96, 96)), {}),
    "recompressed.jpg": lambda image: (image, {"quality": 50, "progressive": True}),
    "converted.webp": lambda image: (image, {"quality": 75, "method": 0}),
    "mirrored.jpg": lambda image: (ImageOps.mirror(image), {"quality": 85}),
    "turned.webp": lambda image: (scaled(image, 0.7, Image.BICUBIC).transpose(Image.ROTATE_90), {"method": 0}),
}


def flattest(image):
    width, height = (side // 3 for side in image.size)
    parts = [image.crop((x * width, y * height, (x + 1) * width, (y + 1) * height)) for x in range(3) for y in range(3)]
    return min(parts, key=lambda part: ImageStat.Stat(part.convert("L")).stddev[0])


SORTS = [("plain", lambda image: image)] * 3 + [
    ("dark", lambda image: image.point(lambda level: level // 8)),
    ("flat", flattest),
]

if __name__ == "__main__":
    out = Path(sys.argv[1])
    for folder in ["originals", "copies"]:
        (out / folder).mkdir(parents=True)
    paths = sorted(path for path in Path(sys.argv[2]).rglob("*") if path.suffix.lower() in [".jpg", ".jpeg", ".png"])
    for number, path in enumerate(paths):
        sort, prepare = SORTS[number % len(SORTS)]
        photo = Image.open(path)
        photo.thumbnail((1024, 1024))
        name = f"{sort}{number}"
        prepare(photo.convert("RGB")).save(out / "originals" / f"{name}.jpg", quality=92)
        original = Image.open(out / "originals" / f"{name}.jpg")
        for kind, make in KINDS.items():
            copy, options = make(original)
            copy.save(out / "copies" / f"{name}.{kind}", **options)
