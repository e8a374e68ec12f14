"""One layer of a bidirectional LSTM (Hochreiter and Schmidhuber 1997), and its gradient.

A batch has a row for each morpheme, and its sentences lie between consecutive `edges`. At each
step a direction has *seen* one vector: its own last state, the input, and a 1 for the bias.
That vector times `weights[direction]` gives the four gates.
"""

from typing import NamedTuple

import numpy as np

from kmr.testbed.reorderers.tree.arithmetic import (
    ONE,
    Floats,
    Integers,
    add_row_product,
    kernel,
    product,
    sigmoid,
    tanh,
)


class Trace(NamedTuple):
    """What the gradient needs from the forward pass. Each is [direction, morpheme, unit]."""

    seen: Floats
    gates: Floats
    cells: Floats


def read(weights: Floats, inputs: Floats, edges: Integers) -> tuple[Floats, Trace]:
    """Each morpheme's state from the left, beside its state from the right."""
    length, (_, seen_width, gate_width) = len(inputs), weights.shape
    width = gate_width // 4
    seen = np.zeros((2, length, seen_width), np.float32)
    seen[:, :, width:-1], seen[:, :, -1] = inputs, 1
    gates = np.zeros((2, length, gate_width), np.float32)
    cells = np.zeros((2, length, width), np.float32)
    states = np.empty((length, 2, width), np.float32)
    _forward(weights, edges, seen, gates, cells, states)
    return states.reshape(length, -1), Trace(seen, gates, cells)


def read_gradient(
    weights: Floats, edges: Integers, trace: Trace, d_states: Floats
) -> tuple[Floats, Floats]:
    """Backpropagation through time. Returns the gradients of the weights and of the inputs."""
    _, length, width = trace.cells.shape
    transposed = weights[:, :-1].transpose(0, 2, 1).copy()
    d_gates = np.zeros_like(trace.gates)
    d_seen = np.zeros((2, length, transposed.shape[2]), np.float32)
    d_states = d_states.reshape(length, 2, width)
    _backward(transposed, edges, trace.gates, trace.cells, d_states, d_gates, d_seen)
    d_weights = np.stack([product(trace.seen[way].T, d_gates[way]) for way in range(2)])
    return d_weights, d_seen[0, :, width:] + d_seen[1, :, width:]


@kernel
def _forward(
    weights: Floats, edges: Integers, seen: Floats, gates: Floats, cells: Floats, states: Floats
) -> None:
    width = cells.shape[2]
    for way in range(2):
        for sentence in range(len(edges) - 1):
            first, last, step = _walk(edges, sentence, way)
            for t in range(first, last + step, step):
                gate, cell = gates[way, t], cells[way, t]
                admit, keep, emit, new = _parts(gate)
                if t != first:
                    for k in range(width):
                        seen[way, t, k] = states[t - step, way, k]
                        cell[k] = cells[way, t - step, k]
                add_row_product(gate, seen[way, t], weights[way])
                for k in range(3 * width):
                    gate[k] = sigmoid(gate[k])
                for k in range(width):
                    new[k] = tanh(new[k])
                for k in range(width):
                    cell[k] = keep[k] * cell[k] + admit[k] * new[k]
                    states[t, way, k] = emit[k] * tanh(cell[k])


@kernel
def _backward(
    transposed: Floats,
    edges: Integers,
    gates: Floats,
    cells: Floats,
    d_states: Floats,
    d_gates: Floats,
    d_seen: Floats,
) -> None:
    width = cells.shape[2]
    for way in range(2):
        for sentence in range(len(edges) - 1):
            first, last, step = _walk(edges, sentence, way)
            d_cell = np.zeros(width, np.float32)
            for t in range(last, first - step, -step):
                admit, keep, emit, new = _parts(gates[way, t])
                d_admit, d_keep, d_emit, d_new = _parts(d_gates[way, t])
                d_state = d_states[t, way]
                if t != last:
                    for k in range(width):
                        d_state[k] += d_seen[way, t + step, k]
                for k in range(width):
                    squashed = tanh(cells[way, t, k])
                    d_cell[k] += d_state[k] * emit[k] * (ONE - squashed * squashed)
                    d_emit[k] = d_state[k] * squashed * emit[k] * (ONE - emit[k])
                for k in range(width):
                    d_admit[k] = d_cell[k] * new[k] * admit[k] * (ONE - admit[k])
                    d_new[k] = d_cell[k] * admit[k] * (ONE - new[k] * new[k])
                if t != first:
                    for k in range(width):
                        d_cell[k] *= keep[k]
                        d_keep[k] = d_cell[k] * cells[way, t - step, k] * (ONE - keep[k])
                add_row_product(d_seen[way, t], d_gates[way, t], transposed[way])


@kernel
def _walk(edges: Integers, sentence: int, leftward: int) -> tuple[int, int, int]:
    """The first row that a direction reads, the last, and the step."""
    start, end = edges[sentence], edges[sentence + 1] - 1
    return (end, start, -1) if leftward else (start, end, 1)


@kernel
def _parts(gate: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The input, forget and output gates, and the candidate for the cell."""
    width = len(gate) // 4
    return gate[:width], gate[width : 2 * width], gate[2 * width : 3 * width], gate[3 * width :]
