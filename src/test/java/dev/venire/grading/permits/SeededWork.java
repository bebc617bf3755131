package dev.venire.grading.permits;

import dev.venire.app.engine.Engine;
import dev.venire.grading.GradeWatcher;
import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.input.Row;
import dev.venire.testing.Fixtures;
import dev.venire.v1.CompareRequest;
import dev.venire.v1.Criterion;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** Draws calls of every kind, with and without time budgets, for callers of whom some leave. */
final class SeededWork {
    static final List<String> POLICIES = List.of("default", "sampled", "spot-checked");

    /** They are few, so that identical calls meet. The last is long enough for the cache mark of a shared prefix. */
    static final List<String> SUBMISSIONS = List.of("first", "second", "third", "long ".repeat(1_500));

    private static final int MAX_MILLIS = 120;

    private final Engine engine;
    private final Random random;

    SeededWork(Engine engine, Random random) {
        this.engine = engine;
        this.random = random;
    }

    /** Two criteria share the start of their prompts. */
    static GradeRequest request(String policy, String submission) {
        GradeRequest.Builder request = Fixtures.request(policy, submission).toBuilder();
        request.getContractBuilder()
                .addCriteria(Criterion.newBuilder().setId("brief").setRequirement("Is brief."));
        return request.build();
    }

    /** A call that starts within a short while, and fails only if something unexpected happens. */
    Uni<?> next() {
        Uni<?> call = nextCall().onFailure(OverloadedException.class).recoverWithNull();
        Uni<?> withDeadline =
                random.nextInt(3) == 0 ? call.ifNoItem().after(nextDelay()).recoverWithItem(() -> null) : call;
        return Uni.createFrom().voidItem().onItem().delayIt().by(nextDelay()).replaceWith(withDeadline);
    }

    private Uni<?> nextCall() {
        GradeRequest request = nextRequest();
        MemoryAccount memory = engine.admission().newAccount();
        return switch (random.nextInt(5)) {
            case 0 -> engine.pipeline().grade(Caller.ANONYMOUS, memory, request);
            case 1 -> readSome(GradeWatcher.watch(engine.pipeline(), Caller.ANONYMOUS, memory, request));
            case 2 -> engine.groups().grade(Caller.ANONYMOUS, memory, groupLike(request), Map.of());
            case 3 -> engine.pairs().compare(memory, comparisonLike(request));
            default -> readSome(engine.streams().grade(Caller.ANONYMOUS, nextRows()));
        };
    }

    /** The reader leaves after a number of items, which may be more than there are. */
    private Uni<?> readSome(Multi<?> stream) {
        return stream.select().first(1 + random.nextInt(5)).collect().asList();
    }

    private Multi<Row<GradeRequest>> nextRows() {
        return Multi.createFrom()
                .iterable(
                        Stream.generate(this::nextRequest).limit(4).map(Row::of).toList());
    }

    private GradeRequest nextRequest() {
        return request(oneOf(POLICIES), oneOf(SUBMISSIONS)).toBuilder()
                .setBypassCache(random.nextBoolean())
                .setTimeBudgetMs(random.nextBoolean() ? 0 : (int) nextDelay().toMillis())
                .build();
    }

    private GradeGroupRequest groupLike(GradeRequest request) {
        return GradeGroupRequest.newBuilder()
                .setPolicy(request.getPolicy())
                .setContract(request.getContract())
                .setBypassCache(request.getBypassCache())
                .setTimeBudgetMs(request.getTimeBudgetMs())
                .addAllSubmissions(
                        Stream.generate(this::nextSubmission).limit(3).toList())
                .build();
    }

    private CompareRequest comparisonLike(GradeRequest request) {
        return CompareRequest.newBuilder()
                .setContract(request.getContract())
                .setBypassCache(request.getBypassCache())
                .setTimeBudgetMs(request.getTimeBudgetMs())
                .setA(request.getSubmission())
                .setB(nextSubmission())
                .build();
    }

    private Submission nextSubmission() {
        return Submission.newBuilder().setText(oneOf(SUBMISSIONS)).build();
    }

    private Duration nextDelay() {
        return Duration.ofMillis(1 + random.nextInt(MAX_MILLIS));
    }

    private String oneOf(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
