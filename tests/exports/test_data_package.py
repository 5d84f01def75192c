"""The data package of a built study, as Frictionless reads it."""

import frictionless
import pytest

from support.exports import exported
from support.studies import table

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", ["starter", "awkward"])
def test_the_data_package_is_valid_and_holds_the_tables(request, name):
    study = request.getfixturevalue(name)
    descriptor = exported(study, "datapackage.json")
    report = frictionless.validate(descriptor)
    assert report.valid, report.flatten(["message"])[:3]
    rows = frictionless.Package(descriptor).get_resource("fits").read_rows()
    assert [float(row["learning_rate"]) for row in rows] == pytest.approx(
        table(study, "fits")["learning_rate"].tolist()
    )
