"""`Duration`, the type of an age or interval in a decision. It may lie past the limits on an instance's numbers."""

from typing import Annotated

from pydantic import Field

from formulations.fields import NUMERIC

Duration = Annotated[float, Field(gt=0), NUMERIC]
