from unittest import mock

import numpy as np
import pandas as pd
import pytest

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.weirs.passage import Fill
from reportkit.subjects.weirs.smolts import add_entered_ends
from reportkit.subjects.weirs.write import passage


@pytest.mark.parametrize("variance", [None, 400])
def test_entered_ends_are_said_to_lack_an_interval_only_if_they_do(variance):
    nothing_missed = Fill(Estimate(0, 0), np.zeros(3), {})
    fill = add_entered_ends(nothing_missed, {"before": Estimate.entered(120, variance)})
    with mock.patch.object(passage, "paragraph") as paragraph:
        passage.write_fill_methods(None, pd.DataFrame({"fill": [fill]}))
    said = " ".join(paragraph.call_args.args[1])
    assert "Previously calculated estimates" in said
    assert ("no confidence interval" in said) == (variance is None)
