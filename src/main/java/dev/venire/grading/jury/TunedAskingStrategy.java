package dev.venire.grading.jury;

import com.google.common.collect.Lists;
import dev.venire.rubric.voting.BinaryVote;
import dev.venire.rubric.voting.StoppingRule;
import dev.venire.rubric.voting.VoteAggregator;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Asks judges in the order of a tuned policy, the compact (first) jury before the frontier (second) one, until its
 * {@link StoppingRule} says to stop.
 *
 * <p>A failed vote is unknown, as it is in a tally: the rule's verdict stands only if it is the same for every vote
 * that the judge could have cast. Otherwise a submission could silence the one judge that sees through it.
 *
 * @param aggregator says which failed votes are unknown; the rule takes a dropped vote for an abstention
 */
record TunedAskingStrategy(
        StoppingRule rule, Jury compactJury, Jury frontierJury, Voter voter, VoteAggregator aggregator) {
    private static final List<BinaryVote> ANY_VOTE = List.of(BinaryVote.values());

    /** What to do next: ask this many judges or, if that is none, take the decision. */
    private record Step(int judgesToAsk, BinaryVote decision) {
        static final Step ESCALATE = new Step(0, BinaryVote.NOTHING);
    }

    /** Adds rounds of votes to these until the rule either decides or escalates. */
    Uni<List<Vote>> collectVotes(List<Vote> votes) {
        int judges = stepAfter(votes).judgesToAsk();
        if (judges == 0) {
            return Uni.createFrom().item(votes);
        }
        List<Uni<Vote>> round = IntStream.range(votes.size(), votes.size() + judges)
                .mapToObj(this::vote)
                .toList();
        return Uni.join()
                .all(round)
                .andFailFast()
                .chain(roundVotes -> collectVotes(
                        Stream.concat(votes.stream(), roundVotes.stream()).toList()));
    }

    /** The rule's answer on the binary scale. It is empty if the rule escalates. */
    OptionalInt answer(List<Vote> votes) {
        BinaryVote decision = stepAfter(votes).decision();
        return decision == BinaryVote.NOTHING ? OptionalInt.empty() : OptionalInt.of(decision.answer());
    }

    /**
     * Whether the votes lost to an outage could have kept the rule from escalating. If it would have asked further
     * judges, they are assumed to vote, unless the submission has already made one fail.
     */
    boolean outageCouldHaveDecided(List<Vote> votes) {
        boolean othersVote = votes.stream().noneMatch(FailedVotes::isLostToSubmission);
        return Stream.of(Vote.Verdict.MET, Vote.Verdict.UNMET)
                .map(verdict -> Vote.newBuilder().setVerdict(verdict).build())
                .map(cast -> stepAfter(Lists.transform(votes, vote -> FailedVotes.isLostToOutage(vote) ? cast : vote)))
                .anyMatch(step -> step.judgesToAsk() == 0 ? step.decision() != BinaryVote.NOTHING : othersVote);
    }

    private Step stepAfter(List<Vote> votes) {
        Set<BinaryVote> decisions = EnumSet.noneOf(BinaryVote.class);
        int fewestJudges = Integer.MAX_VALUE;
        for (List<BinaryVote> possible : Lists.cartesianProduct(Lists.transform(votes, this::possibleValues))) {
            int judges = rule.judgesToAsk(possible);
            if (judges == 0) {
                decisions.add(rule.decision(possible));
            } else {
                fewestJudges = Math.min(fewestJudges, judges);
            }
        }
        if (decisions.size() > 1 || decisions.contains(BinaryVote.NOTHING)) {
            return Step.ESCALATE;
        }
        return fewestJudges == Integer.MAX_VALUE
                ? new Step(0, decisions.iterator().next())
                : new Step(fewestJudges, BinaryVote.NOTHING);
    }

    private List<BinaryVote> possibleValues(Vote vote) {
        return aggregator.isUnknown(vote) ? ANY_VOTE : List.of(BinaryVote.of(vote.getVerdict()));
    }

    private Uni<Vote> vote(int step) {
        int compact = compactJury.seats().size();
        return step < compact ? voter.vote(compactJury, step) : voter.vote(frontierJury, step - compact);
    }
}
