"""One direction of an LSTM (Hochreiter and Schmidhuber 1997), and its gradient.

A batch is one array with a row for each morpheme. `previous[t]` is the row read just before row
`t`, or -1 at the start of a sentence. A row of `gates` has four parts: input, forget and output
gate, then the candidate for the cell.
"""

import numpy as np

from kmr.reorder.tree.arithmetic import (
    ONE,
    Floats,
    Integers,
    add_row_product,
    kernel,
    sigmoid,
    tanh,
)


@kernel
def read(
    gates: Floats, recurrent: Floats, steps: Integers, first: Integers, cells: Floats, out: Floats
) -> None:
    """Fill `cells` and `out`. `gates` comes in as the input's share and leaves as activations."""
    width = len(recurrent)
    for step in range(len(steps)):
        t, before = steps[step], steps[step - 1]
        gate, cell, state = gates[t], cells[t], out[t]
        if not first[step]:
            add_row_product(gate, out[before], recurrent)
        for k in range(3 * width):
            gate[k] = sigmoid(gate[k])
        admit, keep, emit, new = _parts(gate)
        for k in range(width):
            new[k] = tanh(new[k])
            cell[k] = admit[k] * new[k]
        if not first[step]:
            for k in range(width):
                cell[k] += keep[k] * cells[before, k]
        for k in range(width):
            state[k] = emit[k] * tanh(cell[k])


@kernel
def read_gradient(
    gates: Floats,
    recurrent_t: Floats,
    steps: Integers,
    first: Integers,
    cells: Floats,
    d_out: Floats,
    d_gates: Floats,
) -> None:
    """Backpropagation through time: fill `d_gates`, the gradient before the activations."""
    width = cells.shape[1]
    d_cell = np.zeros(width, np.float32)
    for step in range(len(steps) - 1, -1, -1):
        t, before = steps[step], steps[step - 1]
        admit, keep, emit, new = _parts(gates[t])
        d_admit, d_keep, d_emit, d_new = _parts(d_gates[t])
        cell, d_state = cells[t], d_out[t]
        for k in range(width):
            squashed = tanh(cell[k])
            d_cell[k] += d_state[k] * emit[k] * (ONE - squashed * squashed)
            d_emit[k] = d_state[k] * squashed * emit[k] * (ONE - emit[k])
        for k in range(width):
            d_admit[k] = d_cell[k] * new[k] * admit[k] * (ONE - admit[k])
            d_new[k] = d_cell[k] * admit[k] * (ONE - new[k] * new[k])
        if first[step]:
            for k in range(width):
                d_cell[k] = 0
            continue
        for k in range(width):
            d_cell[k] *= keep[k]
            d_keep[k] = d_cell[k] * cells[before, k] * (ONE - keep[k])
        add_row_product(d_out[before], d_gates[t], recurrent_t)


@kernel
def _parts(gate: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    width = len(gate) // 4
    return gate[:width], gate[width : 2 * width], gate[2 * width : 3 * width], gate[3 * width :]
