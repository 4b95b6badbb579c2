"""contains.py TOOL SHARDS ITEMS: finds the documents that hold an item, and writes their ids to found.txt.

Each tool keeps its own default rule. They divide their work by files, so the corpus comes in shards.
"""

import json
import os
import subprocess
import sys
from pathlib import Path


def records(paths):
    return (json.loads(line) for path in paths for line in path.open())


def with_decontaminate(shards, items):
    import decon

    Path("evals").mkdir()
    with open("evals/items.jsonl", "w") as evals:
        for number, item in enumerate(records([items])):
            place = {"eval_key": "items", "split": "test", "eval_instance_index": number, "doc_id": number + 1}
            print(json.dumps({**place, "fingerprint": str(number), "question": item["text"]}), file=evals)
    decon.detect(decon.Config(str(shards), "evals", "reports"))
    firsts = {path.name: next(records([path]))["id"] for path in shards.iterdir()}
    hits = records(Path("reports").rglob("*.jsonl"))
    return [firsts[Path(hit["training_file"]).name] + hit["training_line"] for hit in hits]


def with_corpus_assay(shards, items):
    benchmark = {
        "name": "items",
        "dataset": "json",
        "data_files": {"test": str(items)},
        "splits": ["test"],
        "fields": ["text"],
    }
    Path("config.yaml").write_text(json.dumps({"benchmarks": [benchmark]}))
    flags = "--config config.yaml --id-key id --out-dir scan --index-cache-dir index --max-return-records 1000000"
    subprocess.run(
        [Path(sys.executable).with_name("corpus-assay"), "run", "--input", shards, "--allow-unpinned", *flags.split()],
        env={**os.environ, "HF_HUB_OFFLINE": "1", "HF_HOME": "cache"},
        check=True,
    )
    return [hit["doc_id"].split("-")[0] for hit in records(Path("scan/contaminated_docs").iterdir())]


def with_datatrove(shards, items):
    import numpy
    from datatrove.executor import LocalPipelineExecutor
    from datatrove.pipeline.decont import NGramsDecontConfig, NGramsDecontFilter
    from datatrove.pipeline.readers import JsonlReader
    from datatrove.pipeline.writers import JsonlWriter
    from datatrove.utils.hashing import create_hash_func
    from datatrove.utils.text import ngrams, simplify_text
    from datatrove.utils.word_tokenizers import WordTokenizer

    class Spaces(WordTokenizer):
        """Faster than its default, spaCy."""

        word_tokenize = staticmethod(str.split)
        sent_tokenize = span_tokenize = None

    # Its own indexer fetches the tasks of lighteval.
    config = NGramsDecontConfig()
    hash_of = create_hash_func(config.hash_config)
    texts = (simplify_text(item["text"], config.norm_config).split() for item in records([items]))
    hashes = {hash_of(" ".join(run)) for words in texts for run in ngrams(words, config.n_grams)}
    Path("index").mkdir()
    numpy.array(list(hashes), dtype=config.hash_config.np_descr).tofile("index/items.index.hashes")
    removed = JsonlWriter("removed", compression=None)
    steps = [
        JsonlReader(str(shards)),
        NGramsDecontFilter("index", config, removed, Spaces()),
        JsonlWriter("kept", compression=None),
    ]
    LocalPipelineExecutor(steps, tasks=os.cpu_count(), logging_dir="logs").run()
    # Its writer leaves out an id of 0.
    return [document.get("id", 0) for document in records(Path("removed").iterdir())]


if __name__ == "__main__":
    tool, shards, items = sys.argv[1:]
    tools = {"decontaminate": with_decontaminate, "corpus-assay": with_corpus_assay, "datatrove": with_datatrove}
    Path("found.txt").write_text("".join(f"{number}\n" for number in tools[tool](Path(shards), Path(items))))
