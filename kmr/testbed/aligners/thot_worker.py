"""Aligns one direction with Thot, as a process of its own: Thot holds Python's global lock.

Run as `python thot_worker.py ALIGNER SEED SAMPLERS`; only Eflomal has samplers. Each line of
standard input is the choosing sentence, a tab, and the sentence it chooses from. Standard output
gets a line `# FRACTION` after each pass over the corpus, then for each pair the position that each
word chose, or -1.
"""

import ctypes
import os
import signal
import sys
from collections.abc import Iterable
from typing import Any, TextIO

_PR_SET_PDEATHSIG = 1
# Eflomal's passes grow as the corpus shrinks. Below this size they stay at what this size gets.
_FEW_PAIRS, _MOST_PASSES = 625, (50, 50, 200)
_EFLOMAL = "EflomalAlignmentModel", 0  # sets its own passes by the corpus's size


def _stages(aligner: str) -> list[tuple[str, int]]:
    """Thot's models and the passes of each. Every model starts from the one before it."""
    ibm1, hmm = ("Ibm1AlignmentModel", 5), ("HmmAlignmentModel", 5)
    return {
        "fast_align": [("FastAlignModel", 5)],
        "hmm": [ibm1, hmm],
        "ibm4": [ibm1, hmm, ("Ibm3AlignmentModel", 3), ("Ibm4AlignmentModel", 3)],  # as in Moses
    }[aligner]


def _train(aligner: str, seed: int, samplers: int, pairs: Iterable[str], output: TextIO) -> Any:
    from thot import alignment

    stages, model = [_EFLOMAL] if samplers else _stages(aligner), None
    for stage, (name, passes) in enumerate(stages):
        if model is None:
            model = getattr(alignment, name)()
            for pair in pairs:
                choosers, candidates = pair.split("\t")
                model.add_sentence_pair(candidates.split(), choosers.split())
        else:
            model = getattr(alignment, name)(model)
        if samplers:
            model.seed, model.deterministic = seed, True
            model.num_samplers = samplers
            if model.num_sentence_pairs < _FEW_PAIRS:
                model.set_iterations(*_MOST_PASSES)
        elif aligner == "fast_align":
            model.variational_bayes = True  # fast_align's recommended -v
        model.emit_training_alignments = stage == len(stages) - 1
        model.start_training()
        passes = passes or model.scheduled_iterations
        for done in range(1, passes + 1):
            model.train()
            # If the parent has died, this write fails and ends the process on any platform.
            print("#", (stage + done / passes) / len(stages), file=output, flush=True)
        model.end_training()
    return model


def main() -> None:
    if sys.platform == "linux":  # here we need not wait for the end of a pass
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    with os.fdopen(os.dup(1), "w", encoding="utf-8") as output:
        os.dup2(2, 1)  # keeps anything that Thot prints out of the results
        print("# 0", file=output, flush=True)  # fails if the parent is already gone
        model = _train(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.stdin, output)
        for pair in range(model.num_sentence_pairs):
            grid = model.get_training_alignment(pair)[1].to_numpy()  # candidates x choosers
            chosen = (grid.argmax(axis=0) + 1) * grid.any(axis=0) - 1
            output.write(" ".join(map(str, chosen.tolist())) + "\n")
    os._exit(0)  # freeing the model piece by piece would only keep the parent waiting


if __name__ == "__main__":
    main()
