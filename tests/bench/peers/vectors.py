"""Makes vectors like sentence embeddings, and times two libraries at finding the pairs from a cosine of 0.9.

usage: vectors.py make ROWS FILE | faiss FILE | usearch FILE

A peer that would take longer than BUDGET is timed on a part. It writes its seconds for the whole to the file `seconds`.
Neither reading the vectors nor writing a split is counted for it.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

LENGTH = 384
THRESHOLD = 0.9
BUDGET = 15
BATCH = 10_000


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def make(rows, path):
    """Unrelated rows have a cosine of about 0.3, and those of one topic 0.6. A fifth rephrase another, from 0.8 on."""
    random = np.random.default_rng(1)
    spread = (np.arange(LENGTH, dtype=np.float32) + 10) ** -0.5

    def directions(count):
        return unit(random.standard_normal((count, LENGTH), dtype=np.float32) * spread)

    common, topics = directions(1), directions(1000)
    schema = pa.schema({"id": pa.int64(), "embedding": pa.list_(pa.float32())})
    with pq.ParquetWriter(path, schema, use_dictionary=False) as writer:
        for first in range(0, rows, BATCH):
            count = min(BATCH, rows - first)
            topic = topics[(len(topics) * random.random(count) ** 2).astype(int)]
            vectors = unit(0.55 * common + 0.55 * topic + 0.63 * directions(count))
            copies = count // 5
            originals = vectors[random.integers(copies, count, copies)]
            cosines = random.uniform(0.8, 1, (copies, 1)).astype(np.float32)
            vectors[:copies] = unit(cosines * originals + np.sqrt(1 - cosines**2) * directions(copies))
            offsets = np.arange(count + 1, dtype=np.int32) * LENGTH
            lists = pa.ListArray.from_arrays(offsets, random.permutation(vectors).ravel())
            writer.write_table(pa.table([np.arange(first, first + count), lists], schema=schema))


def read(path):
    column = pq.read_table(path, columns=["embedding"])["embedding"]
    return np.concatenate([chunk.flatten().to_numpy() for chunk in column.chunks]).reshape(-1, LENGTH)


def in_steps(work, rows, budget, step):
    """Calls `work` with one range of rows after another, and returns the rows that were done and the seconds."""
    start = time.perf_counter()
    done = 0
    while done < rows and time.perf_counter() - start < budget:
        work(done, min(done + step, rows))
        done = min(done + step, rows)
    return done, time.perf_counter() - start


def time_faiss(vectors):
    import faiss

    index = faiss.IndexFlatIP(LENGTH)
    index.add(vectors)
    done, seconds = in_steps(lambda a, b: index.range_search(vectors[a:b], THRESHOLD), len(vectors), BUDGET, 2048)
    return seconds * len(vectors) / done


def time_usearch(vectors):
    """Scaling in proportion favours it, as each step takes longer in a larger graph."""
    from usearch.index import Index

    index = Index(ndim=LENGTH, metric="cos")
    added, adding = in_steps(lambda a, b: index.add(np.arange(a, b), vectors[a:b]), len(vectors), 0.7 * BUDGET, 2048)
    asked, asking = in_steps(lambda a, b: index.search(vectors[a:b], 10), added, 0.3 * BUDGET, 2048)
    return len(vectors) * (adding / added + asking / asked)


if sys.argv[1] == "make":
    make(int(sys.argv[2]), sys.argv[3])
else:
    peer = {"faiss": time_faiss, "usearch": time_usearch}[sys.argv[1]]
    Path("seconds").write_text(str(peer(read(sys.argv[2]))))
