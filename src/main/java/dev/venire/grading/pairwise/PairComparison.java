package dev.venire.grading.pairwise;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.venire.grading.judge.CallOptions;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.jury.ControlCaller;
import dev.venire.grading.jury.Deliberation;
import dev.venire.grading.jury.DirectVoter;
import dev.venire.grading.jury.Policy;
import dev.venire.grading.jury.Voter;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.grading.prompt.PairPrompts;
import dev.venire.grading.prompt.PromptContext;
import dev.venire.rubric.checks.CheckedText;
import dev.venire.rubric.conduct.StructuralSignals;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.JudgingOptions;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.rubric.voting.VoteMerger;
import dev.venire.v1.Comparison;
import dev.venire.v1.Comparison.Winner;
import dev.venire.v1.Criterion;
import dev.venire.v1.PairResult;
import dev.venire.v1.Signal;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/**
 * Compares two submissions on each criterion and overall. Every judge is asked in both orders, to cancel out position
 * bias.
 */
public final class PairComparison {
    /** A supermajority threshold that any share above one half meets. */
    private static final double STRICT_MAJORITY = 0.500001;

    private static final Scale WINNERS =
            new Scale(Scale.Type.NOMINAL, List.of("A", "TIE", "B"), List.of(1.0, 0.5, 0.0), List.of("no majority"));

    private final CompiledContract contract;
    private final Map<String, Judge> judges;
    private final CallOptions options;
    private final Map<String, Policy> policies;
    private final PromptContext aFirst;
    private final PromptContext bFirst;
    private final boolean aDisqualified;
    private final boolean bDisqualified;

    /** The results of the criteria that a code check, a gate or {@code accept_if} decided, by criterion id. */
    private final Map<String, PairResult> decidedByCode = new LinkedHashMap<>();

    /** The submission that can at best tie, for each criterion whose {@code accept_if} only one of them met. */
    private final Map<String, Winner> cannotWin = new HashMap<>();

    /** The policies are keyed by the name that a criterion gives. The empty name is the request's policy. */
    public PairComparison(
            CompiledContract contract,
            ParsedSubmission a,
            ParsedSubmission b,
            CallOptions options,
            Map<String, Judge> judges,
            Map<String, Policy> policies) {
        this.contract = contract;
        this.judges = judges;
        this.options = options;
        this.policies = policies;
        this.aFirst = PromptContext.ofPair(contract, a, b);
        this.bFirst = PromptContext.ofPair(contract, b, a);
        CheckedText textOfA = contract.checkedText(a);
        CheckedText textOfB = contract.checkedText(b);
        this.aDisqualified = isDisqualified(a);
        this.bDisqualified = isDisqualified(b);
        for (CompiledCriterion criterion : contract.criteria()) {
            if (criterion instanceof CompiledCriterion.Checked code) {
                int lead = Boolean.compare(
                        code.check().apply(textOfA).met(),
                        code.check().apply(textOfB).met());
                decidedByCode.put(code.id(), codeResult(code.id(), code.kind(), lead * Math.signum(code.weight())));
            } else if (criterion instanceof CompiledCriterion.Judged judged) {
                applyChecks(judged, textOfA, textOfB);
            }
        }
    }

    /**
     * If {@code accept_if} confirms only one submission, the jury is still asked. The other may be as right, in a way
     * that code cannot tell.
     */
    private void applyChecks(CompiledCriterion.Judged criterion, CheckedText a, CheckedText b) {
        String id = criterion.id();
        JudgingOptions judging = criterion.judging();
        double sign = Math.signum(criterion.weight());
        boolean aPassesGate = judging.failedGate(a).isEmpty();
        boolean bPassesGate = judging.failedGate(b).isEmpty();
        if (!aPassesGate || !bPassesGate) {
            decidedByCode.put(
                    id, codeResult(id, JudgingOptions.GATE, Boolean.compare(aPassesGate, bPassesGate) * sign));
            return;
        }
        boolean aAccepted = judging.accepts(a);
        boolean bAccepted = judging.accepts(b);
        if (aAccepted && bAccepted) {
            decidedByCode.put(id, codeResult(id, JudgingOptions.ACCEPT_IF, 0));
        } else if (aAccepted || bAccepted) {
            cannotWin.put(id, aAccepted == (sign >= 0) ? Winner.B : Winner.A);
        }
    }

    /** Runs the comparison. The header already holds the fields that come from the request. */
    public Uni<Comparison> compare(Comparison.Builder header) {
        List<Uni<PairResult>> results = new ArrayList<>();
        for (CompiledCriterion criterion : contract.criteria()) {
            results.add(
                    criterion instanceof CompiledCriterion.Judged judged && !decidedByCode.containsKey(judged.id())
                            ? decideByJury(judged)
                            : Uni.createFrom().item(requireNonNull(decidedByCode.get(criterion.id()))));
        }
        results.add(overall());
        return Uni.join()
                .all(results)
                .andFailFast()
                .map(all -> ComparisonResults.fill(header, all.subList(0, all.size() - 1), all.get(all.size() - 1)));
    }

    private Uni<PairResult> decideByJury(CompiledCriterion.Judged criterion) {
        return deliberate(
                        criterion.id(),
                        criterion.policy(),
                        criterion.judging(),
                        swapped -> PairPrompts.criterionQuestion(criterion))
                .map(result -> result.getWinner() == cannotWin.get(criterion.id())
                        ? result.toBuilder()
                                .setWinner(Winner.TIE)
                                .setDecidedBy(JudgingOptions.ACCEPT_IF)
                                .build()
                        : result);
    }

    /**
     * Decides the overall winner. A submission cannot win if a structural gaming signal would override its grade, or if
     * it trails on code checks by more than the weight of all the judged criteria. No jury is asked in those cases.
     */
    private Uni<PairResult> overall() {
        if (aDisqualified || bDisqualified) {
            return Uni.createFrom().item(codeResult("", "signal", Boolean.compare(bDisqualified, aDisqualified)));
        }
        BigDecimal lead = sumOfWeights(criterion -> switch (decidedByCode
                .getOrDefault(criterion.id(), PairResult.getDefaultInstance())
                .getWinner()) {
            case A -> 1;
            case B -> -1;
            default -> 0;
        });
        BigDecimal judgedWeight = sumOfWeights(criterion -> decidedByCode.containsKey(criterion.id()) ? 0 : 1);
        if (judgedWeight.signum() == 0 || lead.abs().compareTo(judgedWeight) > 0) {
            return Uni.createFrom().item(codeResult("", "code", lead.signum()));
        }
        return deliberate(
                "",
                "",
                JudgingOptions.DEFAULT,
                swapped -> PairPrompts.overallQuestion(
                        contract.criteria(),
                        Maps.transformValues(
                                decidedByCode,
                                result -> swapIf(result.getWinner(), swapped).name())));
    }

    private boolean isDisqualified(ParsedSubmission submission) {
        return StructuralSignals.detect(submission.evidence()).stream()
                .map(contract.gamingOptions()::markIfOverriding)
                .anyMatch(Signal::getOverrides);
    }

    private Uni<PairResult> deliberate(
            String id, String policyName, JudgingOptions judging, Function<Boolean, String> question) {
        CompiledCriterion.Judged asCriterion = new CompiledCriterion.Judged(
                id, 1, List.of(), "", WINNERS, Criterion.Aggregation.SUPERMAJORITY, policyName, judging);
        CriterionPrompt forwardPrompt = CriterionPrompt.ofPair(aFirst, asCriterion, question.apply(false));
        Voter forward = new DirectVoter(judges, forwardPrompt, options);
        Voter backward =
                new DirectVoter(judges, CriterionPrompt.ofPair(bFirst, asCriterion, question.apply(true)), options);
        Voter bothOrders = (jury, seatIndex) -> Uni.combine()
                .all()
                .unis(forward.vote(jury, seatIndex), backward.vote(jury, seatIndex))
                .with(PairComparison::reconcile);
        return new Deliberation(
                        requireNonNull(policies.get(policyName)).withSupermajority(STRICT_MAJORITY),
                        asCriterion,
                        bothOrders,
                        ControlCaller.of(judges, forwardPrompt, options))
                .decide()
                .map(ComparisonResults::resultOf);
    }

    /**
     * Merges a judge's votes in the two orders into one. If they disagree it is a tie, and if either failed, so does
     * the merged vote.
     */
    private static Vote reconcile(Vote first, Vote swapped) {
        Vote second = swapped.hasVerdict()
                ? swapped.toBuilder()
                        .setOption(swapIf(Winner.valueOf(swapped.getOption()), true)
                                .name())
                        .build()
                : swapped;
        Vote.Builder vote = VoteMerger.merge(List.of(first, second));
        if (!first.hasVerdict() || !second.hasVerdict()) {
            return vote.setFailure(VoteMerger.failureOf(List.of(first, second))).build();
        }
        vote.setVerdict(Vote.Verdict.CHOSEN);
        if (!first.getOption().equals(second.getOption())) {
            return vote.setOption(Winner.TIE.name())
                    .setConfidence(ComparisonResults.TIE_CONFIDENCE)
                    .build();
        }
        ComparisonResults.meanConfidence(List.of(first, second)).ifPresent(vote::setConfidence);
        return vote.setOption(first.getOption()).build();
    }

    private static Winner swapIf(Winner winner, boolean swapped) {
        return !swapped || winner == Winner.TIE ? winner : winner == Winner.A ? Winner.B : Winner.A;
    }

    private BigDecimal sumOfWeights(ToIntFunction<CompiledCriterion> sign) {
        return contract.criteria().stream()
                .map(criterion -> BigDecimal.valueOf(Math.abs(criterion.weight()) * sign.applyAsInt(criterion)))
                .reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    private static PairResult codeResult(String id, String kind, double leadOfA) {
        return PairResult.newBuilder()
                .setId(id)
                .setDecidedBy(kind)
                .setConfidence(1)
                .setWinner(leadOfA > 0 ? Winner.A : leadOfA < 0 ? Winner.B : Winner.TIE)
                .build();
    }
}
