package dev.venire.grading.batch;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.app.engine.Engine;
import dev.venire.app.engine.Persistence;
import dev.venire.store.StoreTestBase;
import dev.venire.store.batches.Leases;
import dev.venire.store.batches.Leases.Lease;
import dev.venire.store.database.DatabaseHealth;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.LogLines;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/** A batch's items are handed back when a replica stops working on them, and only a real death counts as one. */
class LeasesTest extends StoreTestBase {
    private static final String LEASED = "batch_item where grade_id is null and (lessee is not null or leases <> 0)";

    @Test
    void aReplicaThatStopsHandsItsItemsBack() throws SQLException {
        provider.answers(call -> FakeProvider.stall());
        Engine replica = startReplica("");
        upload(replica, items(200));
        eventually(() -> assertThat(provider.openCalls).hasPositiveValue());

        stop(replica);

        assertThat(POSTGRES.count(LEASED)).isZero();
        eventually(() -> assertThat(provider.openCalls).hasValue(0));
    }

    @Test
    void cancellingHandsTheItemsBackAndTheBacklogLeavesOutWhatCannotBeGraded() throws SQLException {
        provider.answers(call -> FakeProvider.stall());
        Engine replica = startReplica("");
        Persistence.BackgroundWork work = replica.backgroundWork();
        String cancelled = upload(replica, items(3)).getId();
        eventually(() -> assertThat(work.backlog(0)).isEqualTo(3));
        eventually(() -> assertThat(provider.openCalls).hasValue(3));
        work.drain();
        upload(replica, items(5));

        await(replica.store().batches().cancel(CALLER, cancelled));

        eventually(
                () -> assertThat(POSTGRES.count("batch_item where leases <> 0")).isZero());
        eventually(() -> assertThat(provider.openCalls).hasValue(0));
        eventually(() -> assertThat(work.backlog(0)).isEqualTo(5));
        failWritesWith("57P03");
        eventually(() -> assertThat(work.backlog(0)).isZero());
        failWritesWith("");
    }

    @Test
    void leasesThatAreOnTheirWayWhenAReplicaStopsAreHandedBackToo() throws Exception {
        uploadWithNoReplicaLeft(3);
        CompletableFuture<Void> stopped;
        try (Connection locker = POSTGRES.connect()) {
            locker.setAutoCommit(false);
            locker.createStatement().execute("lock table batch_item");
            Engine replica = startReplica("");
            eventually(() -> assertThat(waitingStatements("with free")).isEqualTo(1));
            replica.backgroundWork().drain();
            stopped = CompletableFuture.runAsync(replica.backgroundWork()::stop);
        }

        stopped.join();

        assertThat(POSTGRES.count("pg_stat_activity where state = 'active' and query like 'with free%'"))
                .isZero();
        assertThat(POSTGRES.count(LEASED)).isZero();
    }

    @Test
    void aReleaseWaitsForARowThatIsLocked() throws SQLException {
        uploadWithNoReplicaLeft(1);
        Leases leases = new Leases(newDatabase());
        List<Lease> taken = await(leases.acquire());
        CompletableFuture<Void> released;
        try (Connection renewal = POSTGRES.connect()) {
            renewal.setAutoCommit(false);
            renewal.createStatement().execute("select from batch_item for update");
            released = leases.release(taken).subscribeAsCompletionStage();
            eventually(() -> assertThat(waitingStatements("update batch_item")).isEqualTo(1));
        }

        released.join();

        assertThat(POSTGRES.count(LEASED)).isZero();
    }

    @Test
    void aLeaseThatRanOutCountsADeathOnlyIfItsReplicaDiedOrTheItemFailed() throws SQLException {
        uploadWithNoReplicaLeft(1);
        Leases first = new Leases(newDatabase());
        Leases second = new Leases(newDatabase());
        await(first.acquire());
        assertThat(takeOver(first).count()).as("its own, after an outage").isEqualTo(1);

        await(first.heartbeat(Set.of()));
        assertThat(takeOver(second).count()).as("from a replica that lives").isEqualTo(1);

        await(second.heartbeat(Set.of()));
        POSTGRES.execute("update replica set seen_at = now() - interval '15 seconds'");
        Lease afterDeath = takeOver(first);
        assertThat(afterDeath.count()).as("from a replica that died").isEqualTo(2);

        await(first.abandon(afterDeath));
        assertThat(takeOver(first).count()).as("after it failed").isEqualTo(3);
    }

    @Test
    void itemsThatCannotBeStoredKeepTheirRoomAndDoNotHoldUpTheOthers() throws SQLException {
        provider.answers(call -> verdict(call.item() == 1 ? "UNMET" : "MET"));
        POSTGRES.execute("alter table grade add check (score = 1)");
        Engine replica = startReplica("");

        upload(replica, items(10));

        eventually(() -> assertThat(POSTGRES.selectLong("graded from batch")).isEqualTo(9));
        eventually(() -> assertThat(replica.admission().count()).isEqualTo(1));
        eventually(() -> assertThat(POSTGRES.count("batch_item where place = 1 and lessee is null and leases = 1"))
                .isEqualTo(1));
        assertThat(replica.store().database().isUp()).isTrue();
    }

    @Test
    void aFaultInTheSetUpCountsAgainstNoItemAndPaysNoJudgeTwice() throws SQLException {
        provider.answers(call -> verdict("MET"));
        POSTGRES.execute("alter sequence grade_id_seq rename to mislaid");
        Engine replica = startReplica("");
        try (LogLines log = new LogLines(DatabaseHealth.class)) {
            upload(
                    replica,
                    List.of(items(1).get(0).toBuilder().setBypassCache(true).build()));
            eventually(() -> assertThat(log.containing("A statement")).isNotEmpty());
        }

        POSTGRES.execute("alter sequence mislaid rename to grade_id_seq");

        eventually(() -> assertThat(POSTGRES.selectLong("graded from batch")).isEqualTo(1));
        assertThat(POSTGRES.selectLong("leases from batch_item")).isEqualTo(1);
        assertThat(provider.calls).hasValue(1);
    }

    @Test
    void anItemThatIsLeasedAgainJustAsItsWorkEndsIsHandedBack() throws SQLException {
        uploadWithNoReplicaLeft(1);
        Leases leases = new Leases(newDatabase());
        HeldItems held = new HeldItems(leases);
        HeldItems.Item item = held.add(await(leases.acquire())).get(0);
        assertThat(held.add(List.of(takeOver(leases)))).isEmpty();

        held.end(item);
        await(held.release(any -> false));

        assertThat(POSTGRES.count(LEASED)).isZero();
    }

    @Test
    void aReplicaThatMayNotTakeOverStillLeasesFreeItems() throws SQLException {
        uploadWithNoReplicaLeft(2);
        Leases other = new Leases(newDatabase());
        await(other.release(await(other.acquire()).subList(1, 2)));
        POSTGRES.execute("update batch_item set leased_until = now()");

        assertThat(await(new Leases(newDatabase()).acquireWithoutTakingOver()))
                .extracting(Lease::index)
                .containsExactly(1);
    }

    @Test
    void afterALongOutageNothingIsTakenOverUntilOtherReplicasHaveHadTimeToRenew() {
        AtomicLong now = new AtomicLong();
        OutageGrace grace = new OutageGrace(now::get);
        now.addAndGet(Duration.ofSeconds(9).toNanos());
        grace.heartbeatSucceeded();
        assertThat(grace.isActive()).isFalse();

        now.addAndGet(Duration.ofSeconds(11).toNanos());
        assertThat(grace.isCutOff()).isTrue();
        grace.heartbeatSucceeded();
        assertThat(grace.isCutOff()).isFalse();
        for (int second = 0; second < 18; second++) {
            assertThat(grace.isActive()).isTrue();
            now.addAndGet(Duration.ofSeconds(1).toNanos());
            grace.heartbeatSucceeded();
        }
        assertThat(grace.isActive()).isFalse();
    }

    private void uploadWithNoReplicaLeft(int count) {
        provider.answers(call -> FakeProvider.stall());
        Engine replica = startReplica("");
        upload(replica, items(count));
        stopReplicas();
    }

    private static Lease takeOver(Leases leases) throws SQLException {
        POSTGRES.execute("update batch_item set leased_until = now()");
        return await(leases.acquire()).get(0);
    }

    private static long waitingStatements(String start) throws SQLException {
        return POSTGRES.count("pg_stat_activity where wait_event_type = 'Lock' and query like '" + start + "%'");
    }
}
