package dev.venire.grading.judge;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.hash.HashCode;
import dev.venire.grading.cache.SingleFlight;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.rubric.trace.Blame;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Lets the votes of one judge share their {@link ControlCall}s. Results are kept only briefly, and not in the vote
 * cache, because a provider may start or stop failing at any time.
 */
final class SharedControls {
    private static final Duration MAX_AGE = Duration.ofSeconds(30);
    private static final int MAX_RESULTS = 1_000;

    /** Request ids, times and counts differ between two errors that are otherwise the same. */
    private static final Pattern WORD_WITH_DIGIT = Pattern.compile("\\b[a-zA-Z_]*+\\d\\w*+");

    private sealed interface Key {}

    private record OutageKey(HashCode task) implements Key {}

    /** The question's length stands for the question, whose options each submission gets in another order. */
    private record RejectionKey(HashCode task, int questionLength, String wording) implements Key {}

    private record Result(Vote vote, long endNanos) {
        boolean isRejection() {
            return vote.hasFailure() && Blame.of(vote.getFailure()) != Blame.OUTAGE;
        }
    }

    /** One task may provoke a rejection by its own text. It takes two to show that the judge rejects any task. */
    private record LastRejection(RejectionKey key, Result result, boolean ofAnyTask) {
        boolean explains(RejectionKey other) {
            return ofAnyTask
                    && key.wording().equals(other.wording())
                    && System.nanoTime() - result.endNanos() < MAX_AGE.toNanos();
        }
    }

    private final SingleFlight<Key, Result> inFlight = new SingleFlight<>(UnaryOperator.identity());
    private final Cache<Key, Result> results = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(MAX_RESULTS)
            .expireAfterWrite(MAX_AGE)
            .build();
    private volatile @Nullable LastRejection lastRejection;

    /** The control for an outage. Only one that ended after the given time says anything about this outage. */
    Uni<Vote> afterOutage(ModelCall control, long sinceNanos, Supplier<Uni<Vote>> send) {
        return share(new OutageKey(control.prefix().digest()), result -> result.endNanos() - sinceNanos > 0, send)
                .map(Result::vote);
    }

    /** The control for a rejection. An earlier success is not reused, so that a new fault never becomes a score. */
    Uni<Vote> afterRejection(ModelCall control, Outcome.Fault fault, Supplier<Uni<Vote>> send) {
        RejectionKey key = new RejectionKey(
                control.prefix().digest(),
                control.question().length(),
                WORD_WITH_DIGIT.matcher(fault.message()).replaceAll(""));
        LastRejection last = lastRejection;
        if (last != null && last.explains(key)) {
            return Uni.createFrom().item(last.result().vote());
        }
        return share(key, Result::isRejection, send)
                .invoke(result -> remember(key, result))
                .map(Result::vote);
    }

    /** A reply shows that the judge does not reject every call. */
    void recordReply() {
        if (lastRejection != null) {
            lastRejection = null;
        }
    }

    private void remember(RejectionKey key, Result result) {
        LastRejection last = lastRejection;
        boolean ofAnyTask = last != null
                && last.key().wording().equals(key.wording())
                && (last.ofAnyTask() || !last.key().task().equals(key.task()));
        lastRejection = result.isRejection() ? new LastRejection(key, result, ofAnyTask) : null;
    }

    private Uni<Result> share(Key key, Predicate<Result> reusable, Supplier<Uni<Vote>> send) {
        return Uni.createFrom().deferred(() -> {
            Result known = results.getIfPresent(key);
            return known != null && reusable.test(known)
                    ? Uni.createFrom().item(known)
                    : inFlight.join(key, () -> sendAndKeep(key, send));
        });
    }

    private Uni<Result> sendAndKeep(Key key, Supplier<Uni<Vote>> send) {
        return send.get().map(vote -> new Result(vote, System.nanoTime())).invoke(result -> results.put(key, result));
    }
}
