"""Writes pairs of sequences that edlib puts right at a threshold, and pairs that are one edit beyond it.

Usage: sequence_pairs.py THRESHOLD PAIRS. Row n of train.csv and row n of test.csv are a pair, and PAIRS of them
are made for each alphabet and range of lengths. It prints a list of each pair's description.
"""

import json
import random
import sys
from fractions import Fraction

import edlib

ALPHABETS = {"DNA": "ACGT", "protein": "ACDEFGHIKLMNPQRSTVWY"}
LENGTHS = [(20, 60), (60, 150), (150, 500), (500, 1500)]
COMPLEMENTS = str.maketrans("ACGT", "TGCA")


def other_strand(sequence):
    return sequence.translate(COMPLEMENTS)[::-1]


def distance(a, b, is_dna):
    strands = [b, other_strand(b)] if is_dna else [b]
    return min(edlib.align(a, strand)["editDistance"] for strand in strands)


def edited(sequence, edits, letters, indel_share):
    result = list(sequence)
    for _ in range(edits):
        place = random.randrange(len(result))
        draw = random.random()
        if draw < indel_share / 2:
            del result[place]
        elif draw < indel_share:
            result.insert(place, random.choice(letters))
        else:
            result[place] = random.choice(letters.replace(result[place], ""))
    return "".join(result)


def pair(alphabet, lengths, threshold, beyond):
    """Edits a random sequence until it is `beyond` edits past the most that the threshold allows."""
    letters = ALPHABETS[alphabet]
    first = "".join(random.choices(letters, k=random.randrange(*lengths)))
    second = first
    indel_share = random.choice([0, 0.1, 2 / 3])
    while True:
        longer = max(len(first), len(second))
        edits = distance(first, second, alphabet == "DNA")
        lacking = int((1 - threshold) * longer) + beyond - edits
        if lacking == 0:
            break
        second = first if lacking < 0 else edited(second, (lacking + 1) // 2, letters, indel_share)
    if alphabet == "DNA" and random.random() < 0.5:
        second = other_strand(second)
    return first, second, 1 - edits / longer


def main():
    threshold = Fraction(sys.argv[1])
    random.seed(1)
    described = []
    with open("train.csv", "w") as train, open("test.csv", "w") as test:
        for file in (train, test):
            print("id,seq", file=file)
        for alphabet in ALPHABETS:
            for lengths in LENGTHS:
                for n in range(int(sys.argv[2])):
                    beyond = int(n % 10 == 0)
                    first, second, similarity = pair(alphabet, lengths, threshold, beyond)
                    print(f"a{len(described)},{first}", file=train)
                    print(f"b{len(described)},{second}", file=test)
                    sort = f"{alphabet} of {lengths[0]} to {lengths[1]}"
                    described.append({"sort": sort, "similarity": similarity, "matches": not beyond})
    print(json.dumps(described))


main()
