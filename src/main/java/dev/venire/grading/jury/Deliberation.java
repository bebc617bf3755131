package dev.venire.grading.jury;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.venire.config.policy.TuningSettings;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.voting.Tally;
import dev.venire.rubric.voting.VoteAggregator;
import dev.venire.rubric.voting.VoteMerger;
import dev.venire.v1.Criterion;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Decides one criterion by asking the juries of a policy. The result holds the verdict or, if there is none, the
 * failure that prevented it. Start reading at {@link #decide}.
 */
public final class Deliberation {

    /** The votes that one jury has cast so far, and their tally. */
    private record JuryVotes(Jury jury, Tally tally, List<Vote> votes) {
        JuryVotes with(List<Vote> round, Scale scale) {
            Tally updated = tally;
            for (Vote vote : round) {
                updated = updated.with(vote, scale);
            }
            List<Vote> all = new ArrayList<>(votes);
            all.addAll(round);
            return new JuryVotes(jury, updated, all);
        }
    }

    private record PlanKey(Quorum quorum, Tally tally) {}

    /** Caches {@link Quorum#judgesToAsk}, which tries many possible outcomes. The same few tallies recur constantly. */
    private static final LoadingCache<PlanKey, Integer> JUDGES_TO_ASK = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(20_000)
            .build(key -> key.quorum().judgesToAsk(key.tally()));

    /** The {@code decided_by} of a verdict that a tuned policy reached partway through the second jury. */
    public static final String DECIDED_BY_TUNED = "tuned";

    private final Policy policy;
    private final CompiledCriterion.Judged criterion;
    private final Voter voter;
    /** Accepts a verdict however low the agreement is. It applies when there is no further jury to escalate to. */
    private final Quorum anyVerdict;

    public Deliberation(Policy policy, CompiledCriterion.Judged criterion, Voter voter) {
        this.policy = policy;
        this.criterion = criterion;
        this.voter = voter;
        this.anyVerdict = new Quorum(0, policy.settings().lazy());
    }

    /** Collects the first jury's votes, and escalates to the second jury, if any, when they do not agree enough. */
    public Uni<CriterionResult> decide() {
        Jury secondJury = policy.escalateTo();
        if (secondJury == null) {
            return collectVotes(noVotesYet(policy.jury()), anyVerdict).map(this::resultOf);
        }
        if (policy.tuning() != null
                && policy.aggregations().forCriterion(criterion) == Criterion.Aggregation.MAJORITY) {
            return decideTuned(policy.tuning());
        }
        Quorum enoughAgreement =
                new Quorum(policy.settings().escalateBelow(), policy.settings().lazy());
        return collectVotes(noVotesYet(policy.jury()), enoughAgreement)
                .chain(first -> enoughAgreement.acceptedAnswer(first.tally()).isPresent()
                        ? Uni.createFrom().item(resultOf(first))
                        : escalate(first, noVotesYet(secondJury)));
    }

    /** Asks only the second jury, regardless of what the first decided. Spot checks use this. */
    public Uni<CriterionResult> secondOpinion() {
        return collectVotes(noVotesYet(requireNonNull(policy.escalateTo())), new Quorum(0, true))
                .map(this::resultOf);
    }

    /**
     * Asks further judges until the quorum needs no more. Judges are asked in rounds, and each round is awaited in
     * full, so that the choice of judges never depends on who answers first and a replay asks the same ones.
     */
    private Uni<JuryVotes> collectVotes(JuryVotes soFar, Quorum quorum) {
        int roundSize = judgesToAsk(quorum, soFar.tally());
        if (roundSize == 0) {
            return Uni.createFrom().item(soFar);
        }
        int nextSeat = soFar.votes().size();
        List<Uni<Vote>> round = IntStream.range(nextSeat, nextSeat + roundSize)
                .mapToObj(seat -> voter.vote(soFar.jury(), seat))
                .toList();
        return Uni.join()
                .all(round)
                .andFailFast()
                .chain(votes -> collectVotes(soFar.with(votes, criterion.scale()), quorum));
    }

    /** Like {@link #decide}, but a stopping rule that was fitted to these juries says when to stop or escalate. */
    private Uni<CriterionResult> decideTuned(TuningSettings tuning) {
        Jury firstJury = policy.jury().select(tuning.compactSeats());
        Jury secondJury = requireNonNull(policy.escalateTo()).select(tuning.frontierSeats());
        TunedAskingStrategy strategy = new TunedAskingStrategy(tuning.rule(), firstJury, secondJury, voter);
        return strategy.collectVotes(List.of()).chain(votes -> {
            int firstVotes = Math.min(votes.size(), firstJury.seats().size());
            JuryVotes first = noVotesYet(firstJury).with(votes.subList(0, firstVotes), criterion.scale());
            JuryVotes second = noVotesYet(secondJury).with(votes.subList(firstVotes, votes.size()), criterion.scale());
            OptionalInt answer = strategy.answer(votes);
            if (answer.isEmpty()) {
                return escalate(first, second);
            }
            return Uni.createFrom()
                    .item(
                            second.votes().isEmpty()
                                    ? result(answer, first, List.of(first))
                                    : result(answer, first, List.of(first, second)).toBuilder()
                                            .setDecidedBy(DECIDED_BY_TUNED)
                                            .clearAgreement()
                                            .build());
        });
    }

    private Uni<CriterionResult> escalate(JuryVotes first, JuryVotes secondSoFar) {
        return collectVotes(secondSoFar, anyVerdict)
                .chain(second ->
                        second.tally().answer().isEmpty() && policy.settings().fallBack()
                                ? fallBack(first, second)
                                : Uni.createFrom().item(decidedBy(second, List.of(first, second))));
    }

    /**
     * Uses the first jury's verdict, because the second reached none. The first jury may have stopped as soon as
     * escalation was certain, so the votes that it still needs are collected first.
     */
    private Uni<CriterionResult> fallBack(JuryVotes first, JuryVotes second) {
        return collectVotes(first, anyVerdict)
                .map(completed -> decidedBy(completed, List.of(completed, second)).toBuilder()
                        .setFellBack(completed.tally().answer().isPresent())
                        .build());
    }

    private JuryVotes noVotesYet(Jury jury) {
        return noVotesYet(policy, criterion, jury);
    }

    private static JuryVotes noVotesYet(Policy policy, CompiledCriterion.Judged criterion, Jury jury) {
        VoteAggregator aggregator = new VoteAggregator(
                policy.aggregations().forCriterion(criterion),
                policy.aggregations().supermajority(),
                criterion.scale().values(),
                criterion.weight() < 0,
                jury.seats().stream().map(seat -> seat.judge().weight()).toList(),
                policy.settings().dropFailedVotes());
        return new JuryVotes(jury, Tally.empty(aggregator), List.of());
    }

    /** A cached {@link Quorum#judgesToAsk}. */
    public static int judgesToAsk(Quorum quorum, Tally tally) {
        return quorum.lazy() && tally.unasked() > 0
                ? requireNonNull(JUDGES_TO_ASK.get(new PlanKey(quorum, tally)))
                : tally.unasked();
    }

    /** The number of the first jury's judges that are asked if they all agree. */
    public static int minVotes(Policy policy, CompiledCriterion.Judged criterion) {
        if (policy.tuning() != null
                && policy.aggregations().forCriterion(criterion) == Criterion.Aggregation.MAJORITY) {
            return policy.tuning().rule().judgesToAsk(List.of());
        }
        Quorum quorum = new Quorum(
                policy.escalateTo() == null ? 0 : policy.settings().escalateBelow(),
                policy.settings().lazy());
        Tally tally = noVotesYet(policy, criterion, policy.jury()).tally();
        for (int judges = judgesToAsk(quorum, tally); judges > 0; judges = judgesToAsk(quorum, tally)) {
            tally = tally.with(Scale.MET, judges);
        }
        return tally.answers().size();
    }

    /** The result that one jury's recorded votes give on their own, without escalation. No judge is called. */
    public static CriterionResult resultOfVotes(
            Policy policy, CompiledCriterion.Judged criterion, Jury jury, List<Vote> votes) {
        Voter recorded = (unused, seat) -> Uni.createFrom().item(votes.get(seat));
        return new Deliberation(policy, criterion, recorded)
                .resultOf(noVotesYet(policy, criterion, jury).with(votes, criterion.scale()));
    }

    private CriterionResult resultOf(JuryVotes only) {
        return decidedBy(only, List.of(only));
    }

    /** The result with the deciding jury's verdict, and with the votes of every jury that was asked. */
    private CriterionResult decidedBy(JuryVotes deciding, List<JuryVotes> asked) {
        return result(deciding.tally().answer(), deciding, asked);
    }

    private CriterionResult result(OptionalInt answer, JuryVotes deciding, List<JuryVotes> asked) {
        CriterionResult.Builder result = answer.isPresent() ? criterion.result(answer.getAsInt()) : criterion.result();
        result.setEscalated(asked.size() > 1).setPolicy(criterion.policy());
        for (JuryVotes juryVotes : asked) {
            result.addAllVotes(juryVotes.votes());
        }
        if (answer.isEmpty()) {
            return result.setFailure(VoteMerger.failureOf(result.getVotesList()))
                    .build();
        }
        return result.setDecidedBy(deciding.jury().name())
                .setAgreement(deciding.tally().agreement(answer.getAsInt()))
                .build();
    }
}
