"""`Duration`, the type of an age or interval in a decision. It may lie past the limits on an instance's numbers."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from formulations.fields import _not_a_truth_value

Duration = Annotated[float, Field(gt=0), BeforeValidator(_not_a_truth_value)]
