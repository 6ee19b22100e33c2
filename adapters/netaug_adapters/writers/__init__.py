"""Plans out, in the format that a file's extension names."""

from netaug_adapters.writers.outputs import write
from netaug_adapters.writers.plan_file import read_plan

__all__ = ["read_plan", "write"]
