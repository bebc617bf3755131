import pytest
from guides import GUIDES, run_guide, with_fake_providers


@pytest.mark.parametrize("name", sorted(guide.name for guide in GUIDES.glob("*.md")))
def test_a_guide_runs_and_prints_what_it_shows(name, tmp_path):
    run_guide(name, tmp_path)


def test_a_guide_whose_provider_cannot_be_faked_is_not_run():
    with pytest.raises(AssertionError, match="real API"):
        with_fake_providers("providers:\n  hosted: {api: openai}\n", 1)
