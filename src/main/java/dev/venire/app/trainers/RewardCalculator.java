package dev.venire.app.trainers;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.grading.GradePipeline;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.NumberText;
import dev.venire.support.input.RefusedException;
import dev.venire.support.input.Unicode;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Contract;
import dev.venire.v1.Failure;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.TrainerOptions;
import dev.venire.v1.TrainerOptions.Handling;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Grades the rollouts of one call from a trainer, and turns the grades into rewards under the options in the call's
 * URL.
 */
public final class RewardCalculator {
    private static final String CONTRACT_FROM_LABEL = "-";
    private static final int DEFAULT_RETRIES = 1;
    private static final int MAX_RETRIES = 10;
    private static final Duration RETRY_DELAY = Duration.ofSeconds(1);

    /** This is longer than any trainer keeps retrying. It bounds grading that continues after the trainer has gone. */
    private static final Duration TIME_BUDGET = Duration.ofMinutes(20);

    /**
     * The reward for one rollout.
     *
     * @param value empty when the trainer should leave the rollout out
     */
    record Reward(OptionalDouble value, Grade grade) {
        /** Returns 1 if the value is the grade's lower bound rather than a score, else 0. Trainers can log its mean. */
        int lowerBoundFlag() {
            return value.isPresent() && !grade.hasScore() ? 1 : 0;
        }

        String failureMessage() {
            return "no reward, since the grade is " + grade.getStatus()
                    + (grade.hasFailure() ? ": " + grade.getFailure().getMessage() : "");
        }

        /**
         * Returns the value for trainers whose protocol cannot say "unscored". They retry after the error, and then
         * stop.
         */
        double valueOrThrow() {
            return value.orElseThrow(() -> new RefusedException(RefusedException.Reason.UNAVAILABLE, failureMessage()));
        }
    }

    private final GradePipeline pipeline;
    private final Caller caller;
    private final TrainerOptions options;
    private final MeterRegistry meters;

    public RewardCalculator(GradePipeline pipeline, Caller caller, TrainerOptions options, MeterRegistry meters) {
        if (options.getRetries() < 0 || options.getRetries() > MAX_RETRIES) {
            throw new InvalidInputException("retries", "must be from 0 to " + MAX_RETRIES);
        }
        this.pipeline = pipeline;
        this.caller = caller;
        this.options = options;
        this.meters = meters;
    }

    boolean wantsDetail() {
        return options.getDetail();
    }

    /**
     * Completes the request for a rollout. The label is the reference answer if the URL names a contract, and otherwise
     * it must be the contract.
     *
     * @param field where the label is in the body, for error messages
     */
    GradeRequest request(GradeRequest.Builder rollout, String field, JsonNode label) {
        Optional<JsonNode> labelContract = contractIn(label);
        if (labelContract.isPresent() != options.getContract().equals(CONTRACT_FROM_LABEL)) {
            throw new InvalidInputException(
                    field,
                    labelContract.isPresent()
                            ? "holds a contract, and the path names another; put - in the path to use the label's"
                            : "must hold a contract, as an object or as JSON text, since the path names none");
        }
        if (labelContract.isPresent()) {
            rollout.setContract(Fields.read(
                    field,
                    () -> ProtoJson.read(labelContract.get(), Contract.getDefaultInstance())
                            .orThrow()));
        } else {
            rollout.setContractName(options.getContract()).setReferenceAnswer(referenceIn(field, label));
        }
        return rollout.setPolicy(options.getPolicy())
                .setAuthorFamily(options.getAuthorFamily())
                .setTimeBudgetMs((int) TIME_BUDGET.toMillis())
                .build();
    }

    /**
     * Grades a rollout. The grading is not cancelled when the trainer disconnects: a trainer that times out sends the
     * same rollout again, and that retry joins the calls in flight or finds their votes in the cache.
     */
    Uni<Reward> reward(GradeRequest request) {
        return Uni.createFrom()
                .<Grade>emitter(emitter -> grade(request, options.hasRetries() ? options.getRetries() : DEFAULT_RETRIES)
                        .subscribe()
                        .with(emitter::complete, emitter::fail))
                .map(this::rewardOf);
    }

    private Uni<Grade> grade(GradeRequest request, int retries) {
        return pipeline.grade(caller, request)
                .chain(grade ->
                        isOutage(grade) && retries > 0 && grade.getFailure().getKind() != Failure.Kind.TIME_BUDGET
                                ? Uni.createFrom()
                                        .voidItem()
                                        .onItem()
                                        .delayIt()
                                        .by(RETRY_DELAY)
                                        .chain(() -> grade(request, retries - 1))
                                : Uni.createFrom().item(grade));
    }

    private Reward rewardOf(Grade grade) {
        Handling configured = isOutage(grade) ? options.getOnOutage() : options.getOnUnscorable();
        Handling handling = configured != Handling.HANDLING_UNSPECIFIED
                ? configured
                : isOutage(grade) ? Handling.UNSCORED : Handling.LOWER_BOUND;
        Reward reward = new Reward(
                grade.hasScore()
                        ? OptionalDouble.of(grade.getScore())
                        : handling == Handling.LOWER_BOUND
                                ? OptionalDouble.of(grade.getScoreBounds().getLow())
                                : OptionalDouble.empty(),
                grade);
        meters.counter("venire.trainer.rewards", "outcome", grade.hasScore() ? "SCORED" : handling.name())
                .increment();
        if (!grade.hasScore() && handling == Handling.RAISE) {
            throw new RefusedException(RefusedException.Reason.UNAVAILABLE, reward.failureMessage());
        }
        return reward;
    }

    /** Returns whether the grade is incomplete for a reason that the submission cannot have caused. */
    private static boolean isOutage(Grade grade) {
        return grade.getStatus() == Grade.Status.INCOMPLETE
                && !grade.getFailure().getSubmissionMayBeCause();
    }

    /**
     * Returns the label as a reference answer. A list of several items is refused: it could mean any of them or all of
     * them, and as JSON text it would match no answer.
     */
    private static String referenceIn(String field, JsonNode label) {
        JsonNode answer = label.isArray() && label.size() == 1 ? label.get(0) : label;
        if (answer.isContainerNode() && !answer.isEmpty()) {
            throw new InvalidInputException(field, "is a list or an object; give one reference answer, as text");
        }
        return answer.isNumber() ? NumberText.shortest(answer.asText()) : Unicode.toWellFormed(answer.asText(""));
    }

    private static Optional<JsonNode> contractIn(JsonNode label) {
        try {
            JsonNode value = label.isTextual() && label.asText().stripLeading().startsWith("{")
                    ? ProtoJson.parse(label.asText())
                    : label;
            return Optional.of(value).filter(found -> found.path("criteria").isArray());
        } catch (InvalidInputException notJson) {
            return Optional.empty();
        }
    }
}
