package dev.venire.grading.criteria;

import static java.util.Objects.requireNonNull;

import dev.venire.config.policy.Jury;
import dev.venire.config.policy.Policy;
import dev.venire.config.policy.SamplingSettings;
import dev.venire.grading.judge.CallOptions;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.jury.Deliberation;
import dev.venire.grading.jury.SampledVoter;
import dev.venire.grading.pairwise.PairComparison;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.grading.prompt.PromptContext;
import dev.venire.grading.request.ResolvedRequest;
import dev.venire.llm.limit.Priority;
import dev.venire.rubric.conduct.SimilarDiffs;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.JudgingOptions;
import dev.venire.rubric.evidence.Diff;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.support.concurrent.Deadline;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Comparison;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.Signal;
import dev.venire.v1.Submission;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Holds trials and comparisons: it gives each its judges, its deadline and its thread. */
public final class GradeExecutor {

    /** Checks on more text than this, summed over criteria, leave the event loop. */
    private static final long MAX_INLINE_CHARACTERS = 100_000;

    private final Map<String, Judge> judges;
    private final Vertx vertx;
    private final SpotChecks spotChecks;
    private final GradeTelemetry telemetry;
    private final AtomicLong grades = new AtomicLong();

    public GradeExecutor(Vertx vertx, Map<String, Judge> judges, SpotChecks spotChecks, GradeTelemetry telemetry) {
        this.spotChecks = spotChecks;
        this.vertx = vertx;
        this.judges = judges;
        this.telemetry = telemetry;
    }

    /** The listener hears of each criterion as it is decided, on any thread. */
    public Uni<Grade> grade(ResolvedRequest resolved, boolean bulk, Consumer<CriterionResult> listener) {
        Uni<Grade> grade = Uni.createFrom().deferred(() -> {
            CallOptions options = terms(resolved, bulk);
            GradeTelemetry.Watch watch = telemetry.start(resolved.header());
            PromptContext context = new PromptContext(resolved.contract(), resolved.submission(), options);
            return new SubmissionGrading(resolved, criterion -> deliberate(criterion, resolved, context, watch))
                    .run(listener)
                    .onTermination()
                    .invoke((graded, failure, cancelled) -> {
                        options.deadline().close();
                        watch.end(graded);
                    });
        });
        return isHeavy(resolved) ? startedOnWorker(grade) : grade;
    }

    /** Not {@code runSubscriptionOn}: in a chain, that loses a cancellation which comes before the worker starts. */
    private <T> Uni<T> startedOnWorker(Uni<T> work) {
        return Uni.createFrom()
                .emitter(caller -> vertx.executeBlocking(
                        () -> caller.onTermination(work.subscribe().with(caller::complete, caller::fail)::cancel),
                        false));
    }

    /** Two submissions are rare enough, and large enough together, always to start on a worker. */
    public Uni<Comparison> compare(ResolvedRequest ofA, ParsedSubmission b) {
        Grade header = ofA.header();
        Comparison.Builder comparison = Comparison.newBuilder()
                .setRequestId(header.getRequestId())
                .setTaskId(header.getTaskId())
                .setContractHash(header.getContractHash())
                .setPolicy(header.getPolicy())
                .setPromptVersion(header.getPromptVersion());
        return startedOnWorker(Uni.createFrom().deferred(() -> {
            CallOptions options = terms(ofA, false);
            return new PairComparison(
                            ofA.contract(),
                            ofA.submission(),
                            b,
                            options,
                            judges,
                            name -> requireNonNull(ofA.policies().get(name)))
                    .compare(header.hasMetadata() ? comparison.setMetadata(header.getMetadata()) : comparison)
                    .onTermination()
                    .invoke(options.deadline()::close);
        }));
    }

    private CallOptions terms(ResolvedRequest resolved, boolean bulk) {
        return new CallOptions(
                new Priority(bulk, grades.getAndIncrement()),
                resolved.bypassCache(),
                true,
                Deadline.at(vertx, resolved.dueNanos()));
    }

    /** The signals of a group's similar diffs, by the submissions' places. One that is invalid is rejected later. */
    public Uni<Map<Integer, Signal>> similarDiffs(List<Submission> submissions) {
        return startedOnWorker(Uni.createFrom().item(() -> {
            Map<Integer, Diff> diffs = new HashMap<>();
            for (int i = 0; i < submissions.size(); i++) {
                try {
                    diffs.put(i, Diff.parse(submissions.get(i).getEvidence().getDiff()));
                } catch (InvalidInputException malformed) {
                    diffs.remove(i);
                }
            }
            return SimilarDiffs.among(diffs);
        }));
    }

    private Uni<CriterionResult> deliberate(
            CompiledCriterion.Judged criterion,
            ResolvedRequest resolved,
            PromptContext context,
            GradeTelemetry.Watch watch) {
        CriterionPrompt question = new CriterionPrompt(context, criterion);
        Policy policy = resolved.policyOf(criterion);
        Uni<CriterionResult> decided = policy.sampling().equals(SamplingSettings.NONE)
                ? new Deliberation(policy, criterion, (jury, seat) -> watch.vote(vote(question, jury, seat))).decide()
                : SampledVoter.of(policy, criterion, question, judges)
                        .chain(poll -> new Deliberation(
                                        policy, criterion, (jury, seat) -> watch.vote(poll.vote(jury, seat)))
                                .decide()
                                .map(poll::stamp));
        if (!question.cuts().isEmpty()) {
            decided = decided.map(
                    result -> result.toBuilder().addAllCuts(question.cuts()).build());
        }
        return policy.spotCheck() == 0
                ? decided
                : decided.invoke(result ->
                        spotChecks.consider(policy, result, question, resolved.workingBytes(), () -> {
                            CriterionPrompt again = new CriterionPrompt(
                                    context.on(context.options().inBackground()), criterion);
                            return new Deliberation(policy, criterion, (jury, seat) -> vote(again, jury, seat))
                                    .secondOpinion();
                        }));
    }

    private Uni<Vote> vote(CriterionPrompt question, Jury jury, int index) {
        Jury.Seat seat = jury.seats().get(index);
        return requireNonNull(judges.get(seat.judge().name())).vote(question, jury.name(), seat.sample());
    }

    private static boolean isHeavy(ResolvedRequest resolved) {
        CompiledContract contract = resolved.contract();
        long passes = 1L
                + contract.criteria().size()
                - contract.judged()
                        .filter(criterion -> criterion.judging().equals(JudgingOptions.PLAIN))
                        .count();
        return passes * resolved.characters() + contract.size() > MAX_INLINE_CHARACTERS;
    }
}
