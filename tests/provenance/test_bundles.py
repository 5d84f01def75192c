"""Unpacking a bundle."""

import zipfile

from support.messages import expect


def test_a_bundle_never_unpacks_outside_its_folder(cli, tmp_path):
    with zipfile.ZipFile(tmp_path / "bad.zip", "w") as bundle:
        bundle.writestr("../escaped", "x")
    expect(
        cli("verify", tmp_path / "bad.zip").messages, "outside-bundle", "../escaped", at="bad.zip"
    )
