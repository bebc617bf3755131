package dev.venire.grading.jury;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.venire.config.policy.TuningSettings;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.voting.Tally;
import dev.venire.v1.Criterion;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Decides one criterion by asking the juries of a policy. The result holds the verdict or, if there is none, the
 * failure that prevented it. Start reading at {@link #decide}.
 */
public final class Deliberation {
    private record PlanKey(Quorum quorum, Tally tally) {}

    /** Caches {@link Quorum#judgesToAsk}, which tries many possible outcomes. The same few tallies recur constantly. */
    private static final Cache<PlanKey, Integer> JUDGES_TO_ASK =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(20_000).build();

    /** The {@code decided_by} of a verdict that a tuned policy reached partway through the second jury. */
    public static final String DECIDED_BY_TUNED = "tuned";

    private final Policy policy;
    private final CompiledCriterion.Judged criterion;
    private final Voter voter;
    private final FallBackCheck fallBackCheck;
    /** Accepts a verdict however low the agreement is. It applies when there is no further jury to escalate to. */
    private final Quorum anyVerdict;

    public Deliberation(Policy policy, CompiledCriterion.Judged criterion, Voter voter, ControlCaller controls) {
        this.policy = policy;
        this.criterion = criterion;
        this.voter = voter;
        this.fallBackCheck = new FallBackCheck(controls);
        this.anyVerdict = new Quorum(0, policy.settings().lazy());
    }

    /** Collects the first jury's votes, and escalates to the second jury, if any, when they do not agree enough. */
    public Uni<CriterionResult> decide() {
        Jury secondJury = policy.escalateTo();
        if (secondJury == null) {
            return collectFinalVotes(noVotesYet(policy.jury())).map(this::resultOf);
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
                        : escalate(first, enoughAgreement, secondJury));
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
        return roundSize == 0
                ? Uni.createFrom().item(soFar)
                : askRound(soFar, roundSize).chain(votes -> collectVotes(votes, quorum));
    }

    private Uni<JuryVotes> askRound(JuryVotes soFar, int roundSize) {
        int nextSeat = soFar.votes().size();
        List<Uni<Vote>> round = IntStream.range(nextSeat, nextSeat + roundSize)
                .mapToObj(seat -> voter.vote(soFar.jury(), seat))
                .toList();
        return Uni.join().all(round).andFailFast().map(votes -> soFar.with(votes, criterion.scale()));
    }

    /** Collects the votes of a jury that has no other after it, until there is a verdict or someone to blame. */
    private Uni<JuryVotes> collectFinalVotes(JuryVotes soFar) {
        return collectVotes(soFar, anyVerdict)
                .chain(votes -> votes.hasAnswer() || votes.votes().stream().noneMatch(FailedVotes::isLostToSubmission)
                        ? Uni.createFrom().item(votes)
                        : settleExcuse(votes, anyVerdict));
    }

    /**
     * Asks the rest of a jury that has no accepted answer, if their votes say whether an outage excuses the submission.
     * They cannot change the verdict, but they decide between a lower bound and no reward.
     */
    private Uni<JuryVotes> settleExcuse(JuryVotes votes, Quorum quorum) {
        return votes.failed(quorum).excuseDependsOnUnasked()
                ? askRound(votes, votes.tally().unasked())
                : Uni.createFrom().item(votes);
    }

    private Uni<CriterionResult> escalate(JuryVotes first, Quorum enoughAgreement, Jury secondJury) {
        return collectFinalVotes(noVotesYet(secondJury)).chain(second -> {
            if (second.hasAnswer()) {
                return Uni.createFrom().item(decidedBy(second, List.of(first, second)));
            }
            return checkFallBack(first, second)
                    .chain(check -> check.passed()
                            ? fallBack(first, check.votes())
                            : settleBlame(first, enoughAgreement, check.votes()));
        });
    }

    private Uni<CriterionResult> settleBlame(JuryVotes first, Quorum enoughAgreement, JuryVotes second) {
        if (!second.failed(anyVerdict).failure().getSubmissionMayBeCause()) {
            return Uni.createFrom().item(undecided(first, second, false));
        }
        return settleExcuse(first, enoughAgreement)
                .map(asked ->
                        undecided(asked, second, asked.failed(enoughAgreement).outageCouldHaveDecided()));
    }

    /** Like {@link #decide}, but a stopping rule that was fitted to these juries says when to stop or escalate. */
    private Uni<CriterionResult> decideTuned(TuningSettings tuning) {
        JuryVotes noFirst = noVotesYet(policy.jury().select(tuning.compactSeats()));
        JuryVotes noSecond = noVotesYet(requireNonNull(policy.escalateTo()).select(tuning.frontierSeats()));
        TunedAskingStrategy strategy = new TunedAskingStrategy(
                tuning.rule(),
                noFirst.jury(),
                noSecond.jury(),
                voter,
                noFirst.tally().aggregator());
        return strategy.collectVotes(List.of()).chain(votes -> {
            int firstVotes = Math.min(votes.size(), noFirst.jury().seats().size());
            JuryVotes first = noFirst.with(votes.subList(0, firstVotes), criterion.scale());
            JuryVotes second = noSecond.with(votes.subList(firstVotes, votes.size()), criterion.scale());
            OptionalInt answer = strategy.answer(votes);
            if (answer.isEmpty()) {
                return escalateTuned(first, second, strategy.outageCouldHaveDecided(votes));
            }
            return Uni.createFrom()
                    .item(
                            second.votes().isEmpty()
                                    ? decided(answer.getAsInt(), first, List.of(first))
                                    : decided(answer.getAsInt(), first, List.of(first, second)).toBuilder()
                                            .setDecidedBy(DECIDED_BY_TUNED)
                                            .clearAgreement()
                                            .build());
        });
    }

    /**
     * The stopping rule may overrule the first jury's majority. A submission must not get that majority back by making
     * a judge fail, so it cannot fall back if it may have had a part in any failure.
     */
    private Uni<CriterionResult> escalateTuned(JuryVotes first, JuryVotes secondSoFar, boolean outageMadeItEscalate) {
        return collectFinalVotes(secondSoFar).chain(second -> {
            if (second.hasAnswer()) {
                return Uni.createFrom().item(decidedBy(second, List.of(first, second)));
            }
            return checkFallBack(first, second)
                    .chain(check -> andCostNoVote(
                            check, check.votes(), secondSoFar.votes().size()))
                    .chain(check -> fallBackTuned(first, check, outageMadeItEscalate));
        });
    }

    private Uni<CriterionResult> fallBackTuned(
            JuryVotes first, FallBackCheck.Result ofSecond, boolean outageMadeItEscalate) {
        return andCostNoVote(ofSecond, first, first.votes().size())
                .chain(ofFirst -> ofFirst.passed()
                        ? fallBack(ofFirst.votes(), ofSecond.votes())
                        : Uni.createFrom().item(undecided(ofFirst.votes(), ofSecond.votes(), outageMadeItEscalate)));
    }

    private Uni<FallBackCheck.Result> andCostNoVote(FallBackCheck.Result soFar, JuryVotes jury, int count) {
        return soFar.passed()
                ? fallBackCheck.costNoVote(jury, count)
                : Uni.createFrom().item(new FallBackCheck.Result(jury, false));
    }

    /**
     * Passes if the policy falls back, the first jury can have a verdict, and the second would have had none whatever
     * the submission held.
     */
    private Uni<FallBackCheck.Result> checkFallBack(JuryVotes first, JuryVotes second) {
        return policy.settings().fallBack()
                        && anyVerdict.canStillReachAnswer(first.tally())
                        && !second.failed(anyVerdict).failure().getSubmissionMayBeCause()
                ? fallBackCheck.couldNotHaveDecided(second, anyVerdict)
                : Uni.createFrom().item(new FallBackCheck.Result(second, false));
    }

    /**
     * Uses the first jury's verdict, because the second reached none. The first jury may have stopped as soon as
     * escalation was certain, so the votes that it still needs are collected first.
     */
    private Uni<CriterionResult> fallBack(JuryVotes first, JuryVotes second) {
        return collectVotes(first, anyVerdict)
                .map(completed -> completed.hasAnswer()
                        ? decidedBy(completed, List.of(completed, second)).toBuilder()
                                .setFellBack(true)
                                .build()
                        : undecided(completed, second, false));
    }

    private JuryVotes noVotesYet(Jury jury) {
        return JuryVotes.none(policy, criterion, jury);
    }

    /** A cached {@link Quorum#judgesToAsk}. */
    public static int judgesToAsk(Quorum quorum, Tally tally) {
        return quorum.lazy() && tally.unasked() > 0
                ? requireNonNull(JUDGES_TO_ASK.get(
                        new PlanKey(quorum, tally), key -> key.quorum().judgesToAsk(key.tally())))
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
        Tally tally = JuryVotes.none(policy, criterion, policy.jury()).tally();
        for (int judges = judgesToAsk(quorum, tally); judges > 0; judges = judgesToAsk(quorum, tally)) {
            tally = tally.with(Scale.MET, judges);
        }
        return tally.answers().size();
    }

    /** The result that one jury's recorded votes give on their own, without escalation. No judge is called. */
    public static CriterionResult resultOfVotes(
            Policy policy, CompiledCriterion.Judged criterion, Jury jury, List<Vote> votes) {
        Voter recorded = (unused, seat) -> Uni.createFrom().item(votes.get(seat));
        return new Deliberation(policy, criterion, recorded, ControlCaller.NONE)
                .resultOf(JuryVotes.none(policy, criterion, jury).with(votes, criterion.scale()));
    }

    private CriterionResult resultOf(JuryVotes only) {
        return only.hasAnswer()
                ? decidedBy(only, List.of(only))
                : withVotes(criterion.result(), List.of(only))
                        .setFailure(only.failed(anyVerdict).failure())
                        .build();
    }

    /** The result with the deciding jury's verdict, and with the votes of every jury that was asked. */
    private CriterionResult decidedBy(JuryVotes deciding, List<JuryVotes> asked) {
        return decided(deciding.tally().answer().orElseThrow(), deciding, asked);
    }

    private CriterionResult decided(int answer, JuryVotes deciding, List<JuryVotes> asked) {
        return withVotes(criterion.result(answer), asked)
                .setDecidedBy(deciding.jury().name())
                .setAgreement(deciding.tally().agreement(answer))
                .build();
    }

    /** The result when the second jury has no verdict. */
    private CriterionResult undecided(JuryVotes first, JuryVotes second, boolean outageMadeItEscalate) {
        return withVotes(criterion.result(), List.of(first, second))
                .setFailure(second.failed(anyVerdict).failureAfter(first.failed(anyVerdict), outageMadeItEscalate))
                .build();
    }

    private CriterionResult.Builder withVotes(CriterionResult.Builder result, List<JuryVotes> asked) {
        for (JuryVotes juryVotes : asked) {
            result.addAllVotes(juryVotes.votes());
        }
        return result.setEscalated(asked.size() > 1).setPolicy(criterion.policy());
    }
}
