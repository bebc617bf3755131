package dev.venire.grading.batch;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.app.engine.Engine;
import dev.venire.store.StoreTestBase;
import dev.venire.store.batches.BatchStore;
import dev.venire.support.input.RefusedException;
import dev.venire.testing.FakeProvider;
import dev.venire.v1.Batch;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.StreamBatchResultsRequest;
import io.smallrye.mutiny.Uni;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * After any mix of outages, cancellations, restarts, failing judges and time budgets, every lease is back at zero and
 * every item gets its own result. The seed fixes the steps, and the rules must hold however they interleave with the
 * replicas' work. To try more seeds, add {@code -Dseeds=100}.
 */
class BatchFaultsTest extends StoreTestBase {
    private static final int REPLICAS = 2;
    private static final int BATCHES = 3;
    private static final int ITEMS = 40;
    private static final int STEPS = 30;

    /**
     * 57P01 must come only from a real cut. Vert.x counts on the connection ending after it, and a statement that gets
     * it from a session that goes on may never be answered.
     */
    private static final List<String> OUTAGES = List.of("57P03", "53100", "08P01", "40P01");

    private enum Step {
        CANCEL,
        RETRY,
        RESTART,
        OUTAGE,
        CUT_CONNECTIONS,
        EXPIRE_LEASES,
        ANSWER
    }

    private final List<Engine> fleet = new ArrayList<>();
    private final List<String> batches = new ArrayList<>();
    private final BatchStore store = new BatchStore(newDatabase());
    private volatile CompletableFuture<Void> answers = new CompletableFuture<>();

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 3));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void noItemIsLostOrCountsADeath(long seed) throws SQLException {
        Random random = new Random(seed);
        failWritesWith("");
        provider.answers(call -> call.item() % 7 == 0
                ? FakeProvider.error(500, "down")
                : rightAnswer(call).heldUntil(answers));
        IntStream.range(0, REPLICAS).forEach(i -> fleet.add(startReplica("")));
        IntStream.range(0, BATCHES)
                .forEach(i -> batches.add(upload(fleet.get(0), requests()).getId()));
        eventually(() -> assertThat(provider.calls).hasPositiveValue());

        for (int i = 0; i < STEPS; i++) {
            take(Step.values()[random.nextInt(Step.values().length)], random);
        }
        failWritesWith("");
        stopReplicas();

        assertThat(POSTGRES.count("batch_item where grade_id is null and (lessee is not null or leases <> 0)"))
                .as("unfinished items that were not handed back")
                .isZero();
        provider.answers(BatchFaultsTest::rightAnswer);
        batches.forEach(batch -> await(untilAvailable(store.retry(CALLER, batch))));
        Engine last = startReplica("");
        batches.forEach(batch -> assertIsComplete(last, batch));
        assertThat(POSTGRES.count("batch_item where leases not between 0 and 1"))
                .as("items that counted a death")
                .isZero();
    }

    private void take(Step step, Random random) throws SQLException {
        String batch = batches.get(random.nextInt(BATCHES));
        switch (step) {
            case CANCEL -> await(untilAvailable(store.cancel(CALLER, batch)));
            case RETRY ->
                await(store.retry(CALLER, batch)
                        .onFailure(RefusedException::isUnavailable)
                        .recoverWithNull());
            case RESTART -> {
                // A replica that stops during an outage cannot hand anything back, and is rightly taken for dead.
                failWritesWith("");
                stop(fleet.remove(random.nextInt(REPLICAS)));
                fleet.add(startReplica(""));
            }
            case OUTAGE -> failWritesWith(OUTAGES.get(random.nextInt(OUTAGES.size())));
            case CUT_CONNECTIONS ->
                POSTGRES.execute(
                        "select pg_terminate_backend(pid) from pg_stat_activity where application_name = 'replica'");
            // The replicas are marked as seen, so that a slow machine does not make them look dead.
            case EXPIRE_LEASES -> POSTGRES.execute("""
                    set session_replication_role = replica;
                    update replica set seen_at = now();
                    update batch_item set leased_until = now() where ctid = any(array(
                      select ctid from batch_item where lessee in (select id from replica) for update skip locked))""");
            case ANSWER -> {
                CompletableFuture<Void> held = answers;
                answers = new CompletableFuture<>();
                held.complete(null);
            }
        }
    }

    /** Every fifth request has a time budget that no judge can meet. */
    private static List<GradeRequest> requests() {
        List<GradeRequest> plain = items(ITEMS);
        return IntStream.range(0, ITEMS)
                .mapToObj(i -> plain.get(i).toBuilder()
                        .setBypassCache(true)
                        .setTimeBudgetMs(hasBudget(i) ? 20 : 0)
                        .build())
                .toList();
    }

    private static boolean hasBudget(int item) {
        return item % 5 == 0;
    }

    private static FakeProvider.Answer rightAnswer(FakeProvider.Call call) {
        return hasBudget(call.item()) ? FakeProvider.stall() : verdict(call.item() % 2 == 1 ? "MET" : "UNMET");
    }

    private void assertIsComplete(Engine replica, String id) {
        StreamBatchResultsRequest all =
                StreamBatchResultsRequest.newBuilder().setId(id).build();
        List<Grade> results = await(untilAvailable(replica.store().batchResults().stream(
                        CALLER, replica.admission().newAccount(), all)
                .collect()
                .asList()));

        assertThat(results)
                .extracting(grade -> grade.getIndex() + " " + (grade.hasScore() ? grade.getScore() : grade.getStatus()))
                .isEqualTo(IntStream.range(0, ITEMS)
                        .mapToObj(i -> i + " " + (hasBudget(i) ? Grade.Status.INCOMPLETE : (double) (i % 2)))
                        .toList());
        Batch batch = await(untilAvailable(store.get(CALLER, id)));
        assertThat(batch.getState()).isEqualTo(Batch.State.DONE);
        assertThat(batch.getGraded()).isEqualTo(ITEMS - ITEMS / 5);
        assertThat(batch.getIncomplete()).isEqualTo(ITEMS / 5);
    }

    /** The pool may still hold a connection that was cut. */
    private static <T> Uni<T> untilAvailable(Uni<T> call) {
        return call.onFailure(RefusedException::isUnavailable)
                .retry()
                .withBackOff(Duration.ofMillis(5), Duration.ofMillis(50))
                .indefinitely();
    }
}
