package dev.venire.grading.jury;

import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.voting.Tally;
import dev.venire.rubric.voting.VoteAggregator;
import dev.venire.v1.Vote;
import java.util.ArrayList;
import java.util.List;

/** The votes that one jury has cast so far, and their tally. */
record JuryVotes(Jury jury, Tally tally, List<Vote> votes) {
    static JuryVotes none(Policy policy, CompiledCriterion.Judged criterion, Jury jury) {
        VoteAggregator aggregator = new VoteAggregator(
                policy.aggregations().forCriterion(criterion),
                policy.aggregations().supermajority(),
                criterion.scale().values(),
                criterion.weight() < 0,
                jury.seats().stream().map(seat -> seat.judge().weight()).toList(),
                policy.settings().dropFailedVotes());
        return new JuryVotes(jury, Tally.empty(aggregator), List.of());
    }

    JuryVotes with(List<Vote> round, Scale scale) {
        Tally updated = tally;
        for (Vote vote : round) {
            updated = updated.with(vote, scale);
        }
        List<Vote> all = new ArrayList<>(votes);
        all.addAll(round);
        return new JuryVotes(jury, updated, all);
    }

    boolean hasAnswer() {
        return tally.answer().isPresent();
    }

    FailedVotes failed(Quorum quorum) {
        return new FailedVotes(votes, tally, quorum);
    }
}
