package dev.venire.rubric.scoring;

import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.ScoringRules;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.rubric.trace.Failures;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Failure;
import dev.venire.v1.Gaming;
import dev.venire.v1.Grade;
import dev.venire.v1.ScoreBounds;
import dev.venire.v1.Signal;
import dev.venire.v1.Vote;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Fills in a grade's status and all of its scores, from the results of its criteria. */
public final class GradeScorer {
    /** Forgives a threshold or weights that were rounded to doubles, such as 2/3, and nothing larger. */
    private static final double ROUNDING = 1e-15;

    private final ScoringRules rules;
    private final boolean juryMayOverride;
    private final List<WeightedScore.Entry> entries;

    /** The results are in the order of the contract's criteria. */
    public GradeScorer(CompiledContract contract, List<CriterionResult> results) {
        this.rules = contract.scoring();
        this.juryMayOverride = contract.gamingOptions().overriding().contains(Gaming.Kind.SEMANTIC);
        this.entries = IntStream.range(0, results.size())
                .mapToObj(i -> new WeightedScore.Entry(contract.criteria().get(i), results.get(i)))
                .toList();
    }

    /** Sets the status, and whichever of the score, the bounds and the failure go with it. */
    public Grade.Builder fill(Grade.Builder grade, ParsedSubmission submission) {
        if (rules.lengthRule() != null) {
            grade.setLengthPenalty(rules.lengthRule().penalty(submission));
        }
        WeightedScore card = new WeightedScore(rules, entries);
        if (grade.getSignalsList().stream().anyMatch(Signal::getOverrides)) {
            return grade.setStatus(Grade.Status.GRADED)
                    .setScore(overridden(card, grade))
                    .setRawScore(0)
                    .setPassed(false);
        }
        fillTags(grade);
        fillScore(grade, card);
        for (Signal signal : juryMayOverride ? grade.getSignalsList() : List.<Signal>of()) {
            if (signal.getHearing().hasFailure()) {
                leaveOpen(grade, signal.getHearing().getFailure(), overridden(card, grade));
            }
        }
        return grade;
    }

    /** Where scores can be negative, 0 would reward a bad run for being caught. */
    private static double overridden(WeightedScore card, Grade.Builder grade) {
        return Math.min(
                0,
                card.bounds(result -> !result.hasVerdict(), grade.getLengthPenalty())
                        .getLow());
    }

    /** A jury that could have overridden the score has failed, so the score is not known. */
    private static void leaveOpen(Grade.Builder grade, Failure failure, double low) {
        double high =
                grade.hasScore() ? grade.getScore() : grade.getScoreBounds().getHigh();
        grade.setStatus(Grade.Status.INCOMPLETE)
                .clearScore()
                .clearRawScore()
                .clearPassed()
                .setFailure(grade.hasFailure() ? Failures.combine(List.of(grade.getFailure(), failure)) : failure)
                .setScoreBounds(ScoreBounds.newBuilder().setLow(low).setHigh(high));
    }

    private Grade.Builder fillScore(Grade.Builder grade, WeightedScore card) {
        Optional<Points> points = card.points();
        if (points.isPresent()) {
            double score = card.score(points.get(), grade.getLengthPenalty());
            return grade.setStatus(Grade.Status.GRADED)
                    .setScore(score)
                    .setRawScore(points.get().earned().doubleValue())
                    .setPassed(score >= rules.passThreshold() - ROUNDING);
        }
        List<Failure> failures = results()
                .filter(result -> !result.hasVerdict())
                .map(CriterionResult::getFailure)
                .toList();
        if (failures.isEmpty()) {
            return grade.setStatus(Grade.Status.NOT_ASSESSABLE)
                    .setScoreBounds(card.bounds(result -> !result.hasValue(), grade.getLengthPenalty()));
        }
        return grade.setStatus(Grade.Status.INCOMPLETE)
                .setFailure(Failures.combine(failures))
                .setScoreBounds(card.bounds(result -> !result.hasVerdict(), grade.getLengthPenalty()));
    }

    /** Sets what means something only when every judge was asked: each one's own score, and the mean agreement. */
    public void fillJuryViews(Grade.Builder grade) {
        List<CriterionResult> judged =
                results().filter(result -> result.getVotesCount() > 0).toList();
        if (judged.isEmpty()) {
            return;
        }
        if (judged.stream().allMatch(CriterionResult::hasAgreement)) {
            grade.setMeanAgreement(judged.stream()
                    .mapToDouble(CriterionResult::getAgreement)
                    .average()
                    .orElseThrow());
        }
        judged.get(0).getVotesList().stream()
                .map(Vote::getJudge)
                .distinct()
                .forEach(judge -> scoreOf(entries.stream()
                                .map(entry -> byJudge(entry, judge))
                                .toList())
                        .ifPresent(score -> grade.putJudgeScores(judge, score)));
    }

    private void fillTags(Grade.Builder grade) {
        Map<String, List<WeightedScore.Entry>> byTag = new LinkedHashMap<>();
        entries.forEach(entry -> entry.criterion()
                .tags()
                .forEach(tag ->
                        byTag.computeIfAbsent(tag, unused -> new ArrayList<>()).add(entry)));
        byTag.forEach((tag, tagged) -> scoreOf(tagged).ifPresent(score -> grade.putTagScores(tag, score)));
    }

    private Optional<Double> scoreOf(List<WeightedScore.Entry> some) {
        WeightedScore card = new WeightedScore(rules, some);
        return card.points().map(points -> card.score(points, 0));
    }

    /** The entry as it would be with this judge's first vote for the jury's. */
    private static WeightedScore.Entry byJudge(WeightedScore.Entry entry, String judge) {
        CompiledCriterion criterion = entry.criterion();
        if (entry.result().getVotesCount() == 0) {
            return entry;
        }
        CriterionResult.Builder own = entry.result().getVotesList().stream()
                .filter(vote -> vote.getJudge().equals(judge))
                .findFirst()
                .filter(Vote::hasVerdict)
                .map(vote -> criterion.resultInPlaceOf(
                        entry.result(), criterion.scale().answerOf(vote)))
                .orElseGet(criterion::result);
        return new WeightedScore.Entry(criterion, own.build());
    }

    private Stream<CriterionResult> results() {
        return entries.stream().map(WeightedScore.Entry::result);
    }
}
