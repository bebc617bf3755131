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
import java.util.function.Function;
import java.util.stream.Stream;

/** The grading of one submission: signs of gaming, then all criteria at once, then the score and the cause of a failure. */
final class SubmissionGrading {
    private static final int MAX_EXTRACT = 1_000;

    private final ResolvedRequest resolved;
    private final CompiledContract contract;
    private final ParsedEvidence evidence;
    private final CheckedText text;
    private final Function<CompiledCriterion.Judged, Uni<CriterionResult>> jury;

    SubmissionGrading(ResolvedRequest resolved, Function<CompiledCriterion.Judged, Uni<CriterionResult>> jury) {
        this.resolved = resolved;
        this.contract = resolved.contract();
        this.evidence = resolved.submission().evidence();
        this.text = new CheckedText(resolved.submission().finalOutput(), evidence);
        this.jury = jury;
    }

    /** Once a signal overrides, no vote can change the score, so none is asked for unless the policy asks everyone. */
    Uni<Grade> run(Consumer<CriterionResult> listener) {
        return signals().chain(signals -> {
            boolean foregone = signals.stream().anyMatch(Signal::getOverrides) && resolved.isLazy();
            return Uni.join()
                    .all(contract.criteria().stream()
                            .map(criterion -> decide(criterion, foregone).invoke(listener))
                            .toList())
                    .andFailFast()
                    .map(results -> score(results, signals))
                    .chain(this::attribute)
                    .map(SubmissionGrading::billed);
        });
    }

    /** The jury is asked first, so that its finding can save the other calls too. */
    private Uni<List<Signal>> signals() {
        GamingOptions gamingOptions = contract.gamingOptions();
        if (!gamingOptions.structural()) {
            return Uni.createFrom().item(List.of());
        }
        List<Signal> byCode = Stream.concat(
                        StructuralSignals.in(evidence).stream(), resolved.header().getSignalsList().stream())
                .map(gamingOptions::marked)
                .toList();
        return !BuiltInCriteria.asksAboutGaming(gamingOptions, evidence, byCode)
                ? Uni.createFrom().item(byCode)
                : jury.apply(BuiltInCriteria.GAMING)
                        .map(result -> Stream.concat(
                                        byCode.stream(),
                                        Stream.of(gamingOptions.marked(BuiltInCriteria.signalOf(result))))
                                .toList());
    }

    private Uni<CriterionResult> decide(CompiledCriterion criterion, boolean foregone) {
        if (criterion instanceof CompiledCriterion.Checked checked) {
            return Uni.createFrom().item(() -> {
                Check.Finding finding = checked.check().apply(text);
                return byCode(checked.result(finding.met() ? 0 : 1), checked.kind(), finding);
            });
        }
        CompiledCriterion.Judged judged = (CompiledCriterion.Judged) criterion;
        Optional<Check.Finding> shut = judged.judging().shutGate(text);
        if (shut.isPresent() || foregone) {
            return Uni.createFrom()
                    .item(shut.map(finding ->
                                    byCode(judged.result(judged.scale().lowest()), "gate", finding))
                            .orElseGet(() -> judged.result().build()));
        }
        return judged.judging()
                .heuristicOf(text)
                .map(degree -> jury.apply(judged)
                        .map(result -> judged.blended(result.toBuilder().setHeuristic(degree))
                                .build()))
                .orElseGet(() -> jury.apply(judged));
    }

    private Grade.Builder score(List<CriterionResult> results, List<Signal> signals) {
        GradeScorer scores = new GradeScorer(contract, results);
        Grade.Builder grade =
                scores.fill(resolved.header().toBuilder().clearSignals().addAllSignals(signals), resolved.submission());
        if (!resolved.isLazy()) {
            scores.fillJuryViews(grade);
        }
        return (evidence.given().getAgent().isEmpty()
                        ? grade
                        : grade.setAgent(evidence.given().getAgent()))
                .addAllCriteria(results);
    }

    private Uni<Grade.Builder> attribute(Grade.Builder grade) {
        if (!contract.gamingOptions().attributesErrors()
                || !grade.hasScore()
                || grade.getPassed()
                || evidence.isEmpty()) {
            return Uni.createFrom().item(grade);
        }
        return FailureAttribution.of(evidence, grade.getSignalsList())
                .map(plain -> Uni.createFrom().item(plain))
                .orElseGet(() -> jury.apply(BuiltInCriteria.CAUSE).map(BuiltInCriteria::attributionOf))
                .map(grade::setAttribution);
    }

    private static Grade billed(Grade.Builder grade) {
        List<CriterionResult> hearings = new ArrayList<>(grade.getCriteriaList());
        grade.getSignalsList().forEach(signal -> hearings.add(signal.getHearing()));
        hearings.add(grade.getAttribution().getHearing());
        UsageAccumulator usage = new UsageAccumulator();
        boolean simulated = false;
        for (CriterionResult result : hearings) {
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

    private static CriterionResult byCode(CriterionResult.Builder result, String kind, Check.Finding finding) {
        return (finding.extracted() == null
                        ? result
                        : result.setExtracted(Excerpt.of(finding.extracted(), MAX_EXTRACT)))
                .setDecidedBy(kind)
                .build();
    }
}
