"""photos.py OUT COUNT: parts of scikit-learn's two photographs, each under blots of its own, as JPEGs of 500 by 375."""

import sys
from pathlib import Path

import numpy as np
from PIL import Image
from sklearn.datasets import load_sample_images

out = Path(sys.argv[1])
out.mkdir()
random = np.random.default_rng(1)
photos = [Image.fromarray(pixels) for pixels in load_sample_images().images]
for i in range(int(sys.argv[2])):
    x, y = random.integers(0, [140, 52])
    blots = Image.fromarray(random.integers(0, 256, (9, 12, 3), dtype="u1")).resize((500, 375), Image.BILINEAR)
    Image.blend(photos[i % 2].crop((x, y, x + 500, y + 375)), blots, 0.4).save(out / f"{i}.jpg", quality=92)
