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

/** Takes one criterion through a policy's juries, to a verdict or to the reason why there is none. */
public final class Deliberation {

    /** One jury's votes so far. */
    private record Sitting(Jury jury, Tally tally, List<Vote> votes) {
        Sitting with(List<Vote> round, Scale scale) {
            Tally counted = tally;
            for (Vote vote : round) {
                counted = counted.with(vote, scale);
            }
            List<Vote> all = new ArrayList<>(votes);
            all.addAll(round);
            return new Sitting(jury, counted, all);
        }
    }

    private record Plan(Quorum quorum, Tally tally) {}

    /** Planning tries many endings, and the same few tallies come up all the time. */
    private static final LoadingCache<Plan, Integer> JUDGES_TO_ASK = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(20_000)
            .build(plan -> plan.quorum().judgesToAsk(plan.tally()));

    /** What a verdict is decided by when a tuned policy stops partway through the second jury. */
    public static final String TUNED = "tuned";

    private final Policy policy;
    private final CompiledCriterion.Judged criterion;
    private final Voter voter;
    private final Quorum anyVerdict;

    public Deliberation(Policy policy, CompiledCriterion.Judged criterion, Voter voter) {
        this.policy = policy;
        this.criterion = criterion;
        this.voter = voter;
        this.anyVerdict = new Quorum(0, policy.settings().lazy());
    }

    /** How many of the first jury are asked when they all agree. */
    public static int fewestVotes(Policy policy, CompiledCriterion.Judged criterion) {
        if (policy.tuning() != null && policy.aggregations().of(criterion) == Criterion.Aggregation.MAJORITY) {
            return policy.tuning().rule().judgesToAsk(List.of());
        }
        Quorum quorum = new Quorum(
                policy.escalateTo() == null ? 0 : policy.settings().escalateBelow(),
                policy.settings().lazy());
        Tally tally = convene(policy, criterion, policy.jury()).tally();
        for (int judges = judgesToAsk(quorum, tally); judges > 0; judges = judgesToAsk(quorum, tally)) {
            tally = tally.with(0, judges);
        }
        return tally.cast().size();
    }

    /** What one jury's votes come to, taken alone. */
    public static CriterionResult decidedBy(
            Policy policy, CompiledCriterion.Judged criterion, Jury jury, List<Vote> votes) {
        Sitting sitting = convene(policy, criterion, jury).with(votes, criterion.scale());
        return new Deliberation(
                        policy, criterion, (whole, seat) -> Uni.createFrom().item(votes.get(seat)))
                .resultOf(sitting);
    }

    /** The second jury's verdict, whatever the first found. */
    public Uni<CriterionResult> secondOpinion() {
        return hear(convene(requireNonNull(policy.escalateTo())), new Quorum(0, true))
                .map(this::resultOf);
    }

    public Uni<CriterionResult> decide() {
        Jury second = policy.escalateTo();
        if (second == null) {
            return hear(convene(policy.jury()), anyVerdict).map(this::resultOf);
        }
        if (policy.tuning() != null && policy.aggregations().of(criterion) == Criterion.Aggregation.MAJORITY) {
            return decideTuned(policy.tuning());
        }
        Quorum confident =
                new Quorum(policy.settings().escalateBelow(), policy.settings().lazy());
        return hear(convene(policy.jury()), confident)
                .chain(first -> confident.answer(first.tally()).isPresent()
                        ? Uni.createFrom().item(resultOf(first))
                        : escalate(first, convene(second)));
    }

    private Uni<CriterionResult> decideTuned(TuningSettings tuning) {
        Jury compactJury = policy.jury().select(tuning.compactSeats());
        Jury frontierJury = requireNonNull(policy.escalateTo()).select(tuning.frontierSeats());
        TunedAskingStrategy hearing = new TunedAskingStrategy(tuning.rule(), compactJury, frontierJury, voter);
        return hearing.hear(List.of()).chain(votes -> {
            int compact = Math.min(votes.size(), compactJury.seats().size());
            Sitting first = convene(compactJury).with(votes.subList(0, compact), criterion.scale());
            Sitting second = convene(frontierJury).with(votes.subList(compact, votes.size()), criterion.scale());
            OptionalInt answer = hearing.answer(votes);
            if (answer.isEmpty()) {
                return escalate(first, second);
            }
            return Uni.createFrom()
                    .item(
                            second.votes().isEmpty()
                                    ? result(answer, first, first)
                                    : result(answer, first, first, second).toBuilder()
                                            .setDecidedBy(TUNED)
                                            .clearAgreement()
                                            .build());
        });
    }

    private Uni<CriterionResult> escalate(Sitting first, Sitting next) {
        return hear(next, anyVerdict)
                .chain(second ->
                        second.tally().answer().isEmpty() && policy.settings().fallBack()
                                ? fallBack(first, second)
                                : Uni.createFrom().item(result(second, first, second)));
    }

    /** The first jury may have stopped as soon as it knew that it would escalate, so it is heard out first. */
    private Uni<CriterionResult> fallBack(Sitting first, Sitting second) {
        return hear(first, anyVerdict)
                .map(heard -> result(heard, heard, second).toBuilder()
                        .setFellBack(heard.tally().answer().isPresent())
                        .build());
    }

    private Sitting convene(Jury jury) {
        return convene(policy, criterion, jury);
    }

    private static Sitting convene(Policy policy, CompiledCriterion.Judged criterion, Jury jury) {
        VoteAggregator rule = new VoteAggregator(
                policy.aggregations().of(criterion),
                policy.aggregations().supermajority(),
                criterion.scale().values(),
                criterion.weight() < 0,
                jury.seats().stream().map(seat -> seat.judge().weight()).toList(),
                policy.settings().dropFailedVotes());
        return new Sitting(jury, Tally.empty(rule), List.of());
    }

    /** The quorum's answer, remembered. */
    public static int judgesToAsk(Quorum quorum, Tally tally) {
        return quorum.lazy() && tally.unasked() > 0
                ? requireNonNull(JUDGES_TO_ASK.get(new Plan(quorum, tally)))
                : tally.unasked();
    }

    /** Asks in rounds, so that who is asked never depends on who answers first, and a replay asks the same judges. */
    private Uni<Sitting> hear(Sitting sitting, Quorum quorum) {
        int judges = judgesToAsk(quorum, sitting.tally());
        if (judges == 0) {
            return Uni.createFrom().item(sitting);
        }
        int next = sitting.votes().size();
        List<Uni<Vote>> round = IntStream.range(next, next + judges)
                .mapToObj(seat -> voter.vote(sitting.jury(), seat))
                .toList();
        return Uni.join().all(round).andFailFast().chain(votes -> hear(sitting.with(votes, criterion.scale()), quorum));
    }

    private CriterionResult resultOf(Sitting only) {
        return result(only, only);
    }

    private CriterionResult result(Sitting deciding, Sitting... heard) {
        return result(deciding.tally().answer(), deciding, heard);
    }

    private CriterionResult result(OptionalInt answer, Sitting deciding, Sitting... heard) {
        CriterionResult.Builder result = answer.isPresent() ? criterion.result(answer.getAsInt()) : criterion.result();
        result.setEscalated(heard.length > 1).setPolicy(criterion.policy());
        for (Sitting sitting : heard) {
            result.addAllVotes(sitting.votes());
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
