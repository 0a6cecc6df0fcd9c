"""The training loop that all three networks share: seeded, resumable, and ending in a file of weights."""

from __future__ import annotations

import argparse
import io
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn

ROOT = Path(__file__).resolve().parents[2]
MOMENTUM, DECAY, WARM_UP, CHECKPOINT_STEPS = 0.93, 0.03, 60, 200

# Takes the network through one batch after another, leaves the gradients in it, and gives the losses to report.
Lessons = Callable[[nn.Module, Random], Iterator[dict[str, float]]]


def convolution(inputs: int, outputs: int, size: int | tuple[int, int] = 3, stride: int | tuple[int, int] = 1, gain: float = 1.0, dilation: int = 1) -> nn.Conv2d:
    sizes = (size, size) if isinstance(size, int) else size
    layer = nn.Conv2d(inputs, outputs, sizes, stride, ((sizes[0] - 1) // 2 * dilation, (sizes[1] - 1) // 2 * dilation), dilation)
    nn.init.kaiming_normal_(layer.weight)
    layer.weight.data *= gain
    assert layer.bias is not None
    nn.init.zeros_(layer.bias)
    return layer


def orthogonal(update: Tensor) -> Tensor:
    """The update with its singular values made 1, as the Muon optimiser has it. Small networks learn much faster so."""
    matrix = update.reshape(len(update), -1)
    values, vectors = torch.linalg.eigh(matrix @ matrix.T)
    scales = (values.clamp(min=0) + 1e-4 * values[-1] + 1e-30).rsqrt()
    return ((vectors * scales) @ vectors.T @ matrix).reshape(update.shape)


def export(network: nn.Module, example: Tensor, free: dict[int, str], outputs: list[str], path: Path) -> None:
    """As ONNX, with weights of half precision."""
    packed = io.BytesIO()
    torch.onnx.export(network, (example,), packed, input_names=["input"], output_names=outputs, dynamic_axes={"input": free}, dynamo=False, opset_version=17)  # type: ignore[arg-type]
    model = onnx.load_from_string(packed.getvalue())
    for weights in model.graph.initializer:
        if weights.data_type == onnx.TensorProto.FLOAT:
            name = weights.name
            weights.CopyFrom(numpy_helper.from_array(numpy_helper.to_array(weights).astype("float16"), f"{name}.half"))
            model.graph.node.insert(0, onnx.helper.make_node("Cast", [weights.name], [name], to=onnx.TensorProto.FLOAT))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(model.SerializeToString())


def load(network: nn.Module, path: Path) -> None:
    """What `export` wrote."""
    saved = {weights.name.removesuffix(".half"): numpy_helper.to_array(weights) for weights in onnx.load(path).graph.initializer}
    network.load_state_dict({name: torch.tensor(saved[name], dtype=torch.float32) for name in network.state_dict()})


def train(name: str, make: Callable[[], nn.Module], lessons: Lessons, save: Callable[[nn.Module, Path], None], steps: int, rate: float, weights: str) -> None:
    parser = argparse.ArgumentParser(description=f"Trains the {name} network. Goes on from its checkpoint, if there is one.")
    parser.add_argument("--steps", type=int, default=steps)
    parser.add_argument("--rate", type=float, default=rate)
    parser.add_argument("--start", type=Path, help="weights to start from, in place of random ones")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--checkpoint", type=Path, default=ROOT / f"target/networks/{name}.pt")
    parser.add_argument("--weights", type=Path, default=ROOT / weights)
    args = parser.parse_args()
    torch.set_num_threads(args.threads)
    torch.set_flush_denormal(True)
    torch.manual_seed(args.seed)
    network, average = (make().to(memory_format=torch.channels_last) for _ in range(2))  # type: ignore[call-overload]
    if args.start:
        load(network, args.start)
    hidden = [weight for key, weight in network.named_parameters() if weight.ndim == 4 and not key.startswith("head")]
    adam = torch.optim.AdamW([weight for weight in network.parameters() if all(weight is not other for other in hidden)], betas=(0.9, 0.98), weight_decay=0)
    step, momenta = 0, [torch.zeros_like(weight) for weight in hidden]
    if args.checkpoint.exists():
        state = torch.load(args.checkpoint)
        step, momenta = state["step"], state["momenta"]
        for part, key in ((network, "network"), (average, "average"), (adam, "adam")):
            part.load_state_dict(state[key])
    args.checkpoint.parent.mkdir(parents=True, exist_ok=True)
    while step < args.steps:
        # Each stretch has its own seed, so a run that was stopped draws the same figures as one that was not.
        batches, sums, start = lessons(network, Random(f"{args.seed} {step}")), dict[str, float](), time.process_time()
        count = min(CHECKPOINT_STEPS, args.steps - step)
        for step in range(step + 1, step + count + 1):  # noqa: B020
            network.zero_grad()
            for key, loss in next(batches).items():
                sums[key] = sums.get(key, 0) + loss / count
            pace = args.rate * min(step / WARM_UP, 1, 0.02 + (1 - step / args.steps) / 0.6)
            nn.utils.clip_grad_norm_(network.parameters(), 1.0)
            adam.param_groups[0]["lr"] = 0.4 * pace
            adam.step()
            with torch.no_grad():
                for weight, momentum in zip(hidden, momenta):
                    momentum.lerp_(weight.grad, 1 - MOMENTUM)
                    weight.mul_(1 - pace * DECAY).sub_(orthogonal(weight.grad.lerp(momentum, MOMENTUM)), alpha=pace)
                for mean, weight in zip(average.parameters(), network.parameters()):
                    mean.lerp_(weight, max(0.01, min(1, 10 / step)))
        state = {"step": step, "momenta": momenta, "network": network.state_dict(), "average": average.state_dict(), "adam": adam.state_dict()}
        torch.save(state, args.checkpoint.with_suffix(".new"))
        args.checkpoint.with_suffix(".new").replace(args.checkpoint)
        save(average, args.weights)
        print(step, f"{time.process_time() - start:.0f} s", *(f"{key} {loss:.3f}" for key, loss in sums.items()), flush=True)
