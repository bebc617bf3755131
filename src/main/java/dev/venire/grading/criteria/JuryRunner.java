package dev.venire.grading.criteria;

import com.google.common.base.Suppliers;
import dev.venire.config.policy.SamplingSettings;
import dev.venire.grading.judge.CallOptions;
import dev.venire.grading.judge.Judge;
import dev.venire.grading.jury.ControlCaller;
import dev.venire.grading.jury.Deliberation;
import dev.venire.grading.jury.DirectVoter;
import dev.venire.grading.jury.Policy;
import dev.venire.grading.jury.SampledVoter;
import dev.venire.grading.jury.Voter;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.grading.prompt.PromptContext;
import dev.venire.grading.request.ResolvedRequest;
import dev.venire.llm.limit.Priority;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.support.concurrent.Deadline;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Puts the judged criteria of each grade to their juries. */
public final class JuryRunner {
    private final Vertx vertx;
    private final Map<String, Judge> judges;
    private final SpotChecks spotChecks;
    private final GradeTelemetry telemetry;
    private final AtomicLong gradesStarted = new AtomicLong();

    public JuryRunner(Vertx vertx, Map<String, Judge> judges, SpotChecks spotChecks, GradeTelemetry telemetry) {
        this.vertx = vertx;
        this.judges = judges;
        this.spotChecks = spotChecks;
        this.telemetry = telemetry;
    }

    public Map<String, Judge> judges() {
        return judges;
    }

    /**
     * Starts a grade's deadline, and gives the grade its place in the providers' queues. Close the deadline afterwards.
     */
    public CallOptions callOptions(ResolvedRequest resolved, boolean bulk) {
        return new CallOptions(
                new Priority(bulk, gradesStarted.getAndIncrement()),
                resolved.bypassCache(),
                true,
                Deadline.at(vertx, resolved.deadlineNanos()));
    }

    public Session open(ResolvedRequest resolved, boolean bulk) {
        return new Session(resolved, callOptions(resolved, bulk));
    }

    /** What the judge calls of one grade share: the start of their prompts, their deadline, and their parent span. */
    public final class Session {
        private final ResolvedRequest resolved;
        private final CallOptions options;
        private final GradeTelemetry.GradeSpan span;
        private final PromptContext context;
        private final Supplier<Long> workingBytes;

        private Session(ResolvedRequest resolved, CallOptions options) {
            this.resolved = resolved;
            this.options = options;
            this.workingBytes = Suppliers.memoize(resolved::workingBytes);
            this.span = telemetry.start(resolved.header());
            this.context = new PromptContext(resolved.contract(), resolved.submission());
        }

        Uni<CriterionResult> decide(CompiledCriterion.Judged criterion) {
            CriterionPrompt prompt = new CriterionPrompt(context, criterion);
            Policy policy = resolved.policyOf(criterion);
            Uni<CriterionResult> decided = deliberate(policy, criterion, prompt);
            if (!prompt.cuts().isEmpty()) {
                decided = decided.map(
                        result -> result.toBuilder().addAllCuts(prompt.cuts()).build());
            }
            return policy.settings().spotCheck() == 0
                    ? decided
                    : decided.invoke(result -> spotCheck(policy, criterion, prompt, result));
        }

        /** The grade is null if it was cancelled. */
        public void close(@Nullable Grade grade) {
            options.deadline().close();
            span.end(grade);
        }

        private Uni<CriterionResult> deliberate(
                Policy policy, CompiledCriterion.Judged criterion, CriterionPrompt prompt) {
            ControlCaller controls = ControlCaller.of(judges, prompt, options);
            if (policy.settings().sampling().equals(SamplingSettings.NONE)) {
                return new Deliberation(
                                policy, criterion, span.traced(new DirectVoter(judges, prompt, options)), controls)
                        .decide();
            }
            return SampledVoter.create(policy, criterion, prompt, options, judges)
                    .chain(voter -> new Deliberation(policy, criterion, span.traced(voter), controls)
                            .decide()
                            .map(voter::addReliability));
        }

        private void spotCheck(
                Policy policy, CompiledCriterion.Judged criterion, CriterionPrompt prompt, CriterionResult result) {
            Voter voter = new DirectVoter(judges, prompt, options.inBackground());
            spotChecks.maybeCheck(
                    policy.settings(),
                    result,
                    prompt,
                    workingBytes,
                    new Deliberation(policy, criterion, voter, ControlCaller.NONE));
        }
    }
}
