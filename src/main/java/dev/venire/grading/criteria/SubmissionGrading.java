package dev.venire.grading.criteria;

import dev.venire.grading.request.ResolvedRequest;
import dev.venire.rubric.checks.Check;
import dev.venire.rubric.checks.CheckedText;
import dev.venire.rubric.conduct.BuiltInCriteria;
import dev.venire.rubric.conduct.FailureAttribution;
import dev.venire.rubric.conduct.StructuralSignals;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.GamingOptions;
import dev.venire.rubric.contract.JudgingOptions;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.evidence.ParsedEvidence;
import dev.venire.rubric.scoring.GradeScorer;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.support.input.Excerpt;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.Signal;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The grading of one submission: signs of gaming, then all the criteria at once, then the score and the cause of a
 * failure.
 */
public final class SubmissionGrading {
    private static final int MAX_EXTRACTED_LENGTH = 1_000;

    /** Every criterion's result, in the contract's order, and the signs of gaming. */
    public record Decisions(List<CriterionResult> results, List<Signal> signals) {}

    private final ResolvedRequest resolved;
    private final CompiledContract contract;
    private final ParsedEvidence evidence;
    private final CheckedText text;
    private final JuryRunner.Session jurySession;

    public SubmissionGrading(ResolvedRequest resolved, JuryRunner.Session jurySession) {
        this.resolved = resolved;
        this.contract = resolved.contract();
        this.evidence = resolved.submission().evidence();
        this.text = contract.checkedText(resolved.submission());
        this.jurySession = jurySession;
    }

    /**
     * Once a signal overrides the score, no vote can change it, so juries are skipped unless the policy asks everyone.
     */
    public Uni<Decisions> decideCriteria(Consumer<CriterionResult> listener) {
        return findSignals().chain(signals -> {
            boolean skipJuries = signals.stream().anyMatch(Signal::getOverrides) && resolved.isLazy();
            return Uni.join()
                    .all(contract.criteria().stream()
                            .map(criterion -> decide(criterion, skipJuries).invoke(listener))
                            .toList())
                    .andFailFast()
                    .map(results -> new Decisions(results, signals));
        });
    }

    /** Turns the verdicts into the finished grade. For an agent's run that did not pass, it also finds the cause. */
    public Uni<Grade> score(Decisions decisions) {
        GradeScorer scorer = new GradeScorer(contract, decisions.results());
        Grade.Builder grade = scorer.fill(
                resolved.header().toBuilder().clearSignals().addAllSignals(decisions.signals()), resolved.submission());
        if (!resolved.isLazy()) {
            scorer.fillJuryStatistics(grade);
        }
        if (!evidence.source().getAgent().isEmpty()) {
            grade.setAgent(evidence.source().getAgent());
        }
        return attributeFailure(grade.addAllCriteria(decisions.results())).map(SubmissionGrading::withUsage);
    }

    /** The jury is asked about gaming before any criterion, so that its finding can save the other calls. */
    private Uni<List<Signal>> findSignals() {
        GamingOptions gaming = contract.gamingOptions();
        if (!gaming.structural()) {
            return Uni.createFrom().item(List.of());
        }
        List<Signal> byCode = Stream.concat(
                        StructuralSignals.detect(evidence).stream(), resolved.header().getSignalsList().stream())
                .map(gaming::markIfOverriding)
                .toList();
        return !resolved.asksAboutGaming(byCode)
                ? Uni.createFrom().item(byCode)
                : jurySession
                        .decide(BuiltInCriteria.gaming(contract))
                        .map(result -> Stream.concat(
                                        byCode.stream(),
                                        Stream.of(gaming.markIfOverriding(BuiltInCriteria.signalOf(result))))
                                .toList());
    }

    private Uni<CriterionResult> decide(CompiledCriterion criterion, boolean skipJury) {
        return criterion instanceof CompiledCriterion.Checked checked
                ? Uni.createFrom().item(() -> decideByCode(checked))
                : decideJudged((CompiledCriterion.Judged) criterion, skipJury);
    }

    private CriterionResult decideByCode(CompiledCriterion.Checked criterion) {
        Check.Finding finding = criterion.check().apply(text);
        return withFinding(criterion.result(finding.met() ? Scale.MET : Scale.UNMET), criterion.kind(), finding);
    }

    /** A gate that is not met, or else an {@code accept_if} that is, settles the criterion without its jury. */
    private Uni<CriterionResult> decideJudged(CompiledCriterion.Judged criterion, boolean skipJury) {
        Scale scale = criterion.scale();
        Optional<Check.Finding> failedGate = criterion.judging().failedGate(text);
        if (failedGate.isPresent()) {
            return Uni.createFrom()
                    .item(withFinding(criterion.result(scale.lowestStep()), JudgingOptions.GATE, failedGate.get()));
        }
        Check.Finding acceptance = criterion.judging().acceptance(text).orElse(null);
        if (acceptance == null) {
            return decideByJury(criterion, skipJury);
        } else if (acceptance.met()) {
            return Uni.createFrom()
                    .item(withFinding(criterion.result(scale.highestStep()), JudgingOptions.ACCEPT_IF, acceptance));
        }
        return decideByJury(criterion, skipJury).map(result -> withMiss(result, acceptance));
    }

    private Uni<CriterionResult> decideByJury(CompiledCriterion.Judged criterion, boolean skipJury) {
        if (skipJury) {
            return Uni.createFrom().item(criterion.result().build());
        }
        Optional<Double> heuristic = criterion.judging().heuristicDegree(text);
        Uni<CriterionResult> verdict = jurySession.decide(criterion);
        return heuristic.isEmpty()
                ? verdict
                : verdict.map(result -> criterion
                        .blendHeuristic(result.toBuilder().setHeuristic(heuristic.get()))
                        .build());
    }

    /** Code finds the cause where the evidence makes it plain, and a jury is asked otherwise. */
    private Uni<Grade.Builder> attributeFailure(Grade.Builder grade) {
        if (!resolved.attributesFailure() || !grade.hasScore() || grade.getPassed()) {
            return Uni.createFrom().item(grade);
        }
        return FailureAttribution.of(evidence, grade.getSignalsList())
                .map(byCode -> Uni.createFrom().item(byCode))
                .orElseGet(
                        () -> jurySession.decide(BuiltInCriteria.FAILURE_CAUSE).map(BuiltInCriteria::attributionOf))
                .map(grade::setAttribution);
    }

    /**
     * Adds up every judge call. Those about gaming and the cause of a failure are in fields that the schema calls
     * hearings.
     */
    private static Grade withUsage(Grade.Builder grade) {
        List<CriterionResult> results = new ArrayList<>(grade.getCriteriaList());
        grade.getSignalsList().forEach(signal -> results.add(signal.getHearing()));
        results.add(grade.getAttribution().getHearing());
        UsageAccumulator usage = new UsageAccumulator();
        boolean simulated = false;
        for (CriterionResult result : results) {
            if (result.getReliability().hasParaphrase()) {
                usage.add(result.getReliability().getParaphrase().getUsage());
            }
            for (Vote vote : result.getVotesList()) {
                usage.add(vote.getUsage());
                simulated |= vote.getSimulated();
            }
        }
        return grade.setUsage(usage.total()).setSimulated(simulated).build();
    }

    /** Adds to a jury's result what {@code accept_if} saw, since that explains why the jury was paid. */
    private static CriterionResult withMiss(CriterionResult result, Check.Finding miss) {
        String reason = "accept_if was not met" + (miss.reason() == null ? "" : ": " + miss.reason());
        return withFinding(result.toBuilder(), result.getDecidedBy(), Check.Finding.unmet(miss.extracted(), reason));
    }

    private static CriterionResult withFinding(
            CriterionResult.Builder result, String decidedBy, Check.Finding finding) {
        if (finding.extracted() != null) {
            result.setExtracted(Excerpt.of(finding.extracted(), MAX_EXTRACTED_LENGTH));
        }
        if (finding.reason() != null) {
            result.setReason(Excerpt.of(finding.reason(), MAX_EXTRACTED_LENGTH));
        }
        return result.setDecidedBy(decidedBy).build();
    }
}
