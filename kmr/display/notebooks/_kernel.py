"""Run notebooks in the Python that has kmr, whatever kernels the user has installed."""

from ipykernel.kernelspec import KERNEL_NAME, RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager


class OurKernels(KernelSpecManager):
    """Gives this Python as `python3`. In a shared install, Jupyter would prefer the user's own."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        if kernel_name.lower() == KERNEL_NAME:
            return KernelSpec(resource_dir=RESOURCES, **get_kernel_dict())
        return super().get_kernel_spec(kernel_name)
