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

/** Gets the rewards of one call from a trainer, under the options in its URL. */
public final class RewardCalculator {
    private static final String FROM_LABEL = "-";
    private static final int MAX_RETRIES = 10;
    private static final Duration RETRY_DELAY = Duration.ofSeconds(1);

    /** Longer than any trainer goes on retrying. It bounds the work that nobody may be waiting for. */
    private static final Duration TIME_BUDGET = Duration.ofMinutes(20);

    /**
     * What a trainer is told of one rollout.
     *
     * @param value empty when the rollout is to be set aside
     */
    record Reward(OptionalDouble value, Grade grade) {
        int lowerBound() {
            return value.isPresent() && !grade.hasScore() ? 1 : 0;
        }

        String why() {
            return "no reward, since the grade is " + grade.getStatus()
                    + (grade.hasFailure() ? ": " + grade.getFailure().getMessage() : "");
        }

        /** For trainers that have no way to say "unscored". They retry an error, and then stop. */
        double required() {
            return value.orElseThrow(() -> new RefusedException(RefusedException.Reason.UNAVAILABLE, why()));
        }
    }

    private final GradePipeline grader;
    private final Caller caller;
    private final TrainerOptions options;
    private final MeterRegistry meters;

    public RewardCalculator(GradePipeline grader, Caller caller, TrainerOptions options, MeterRegistry meters) {
        if (options.getRetries() < 0 || options.getRetries() > MAX_RETRIES) {
            throw new InvalidInputException("retries", "must be from 0 to " + MAX_RETRIES);
        }
        this.grader = grader;
        this.caller = caller;
        this.options = options;
        this.meters = meters;
    }

    boolean wantsDetail() {
        return options.getDetail();
    }

    /** The label is the reference answer, or else the contract. */
    GradeRequest request(GradeRequest.Builder rollout, String place, JsonNode label) {
        Optional<JsonNode> carried = contractIn(label);
        if (carried.isPresent() != options.getContract().equals(FROM_LABEL)) {
            throw new InvalidInputException(
                    place,
                    carried.isPresent()
                            ? "holds a contract, and the path names another; put - in the path to use the label's"
                            : "must hold a contract, as an object or as JSON text, since the path names none");
        }
        if (carried.isPresent()) {
            rollout.setContract(Fields.one(
                    place,
                    () -> ProtoJson.read(carried.get(), Contract.getDefaultInstance())
                            .orThrow()));
        } else {
            rollout.setContractName(options.getContract()).setReferenceAnswer(referenceIn(place, label));
        }
        return rollout.setPolicy(options.getPolicy())
                .setAuthorFamily(options.getAuthorFamily())
                .setTimeBudgetMs((int) TIME_BUDGET.toMillis())
                .build();
    }

    /**
     * A trainer that times out sends the same rollout again. So the grading goes on without it, and the retry joins
     * the calls in flight or finds their votes in the cache.
     */
    Uni<Reward> reward(GradeRequest request) {
        return Uni.createFrom()
                .<Grade>emitter(trainer -> grade(request, options.hasRetries() ? options.getRetries() : 1)
                        .subscribe()
                        .with(trainer::complete, trainer::fail))
                .map(this::rewardOf);
    }

    private Uni<Grade> grade(GradeRequest request, int retries) {
        return grader.grade(caller, request)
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
        Handling chosen = isOutage(grade) ? options.getOnOutage() : options.getOnUnscorable();
        Handling handling = chosen != Handling.HANDLING_UNSPECIFIED
                ? chosen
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
            throw new RefusedException(RefusedException.Reason.UNAVAILABLE, reward.why());
        }
        return reward;
    }

    private static boolean isOutage(Grade grade) {
        return grade.getStatus() == Grade.Status.INCOMPLETE
                && !grade.getFailure().getSubmissionMayBeCause();
    }

    /** A list could mean any of its items or all of them, and as JSON text it would match no answer. */
    private static String referenceIn(String place, JsonNode label) {
        JsonNode only = label.isArray() && label.size() == 1 ? label.get(0) : label;
        if (only.isContainerNode() && !only.isEmpty()) {
            throw new InvalidInputException(place, "is a list or an object; give one reference answer, as text");
        }
        return only.isNumber() ? NumberText.shortest(only.asText()) : Unicode.wellFormed(only.asText(""));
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
