package dev.venire.support.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.support.concurrent.WeightedSemaphore.Permit;
import dev.venire.support.input.InvalidInputException;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The limit is 100 bytes, of which queued work may use 75, and one account may hold 200. */
class WeightedSemaphoreTest {
    private final WeightedSemaphore semaphore = new WeightedSemaphore(1_000, 100, 0.75);

    @Test
    void workLargerThanTheLimitRunsBesideSmallWorkButNotBesideLargeWork() {
        Permit small = account().acquireOrThrow(1, 10);
        Permit large = account().acquireOrThrow(1, 180);

        account().acquireOrThrow(1, 10).close();
        assertThatThrownBy(() -> account().acquireOrThrow(1, 180)).isInstanceOf(OverloadedException.class);
        Permit next = account().acquireQueued(1, 180);
        assertThat(next.isGranted()).isFalse();

        large.close();
        assertThat(next.isGranted()).isTrue();
        List.of(small, next).forEach(Permit::close);
        assertThat(semaphore.bytes()).isZero();
    }

    @Test
    void workThatCouldNeverFitIsRefusedByName() {
        MemoryAccount account = account();
        account.acquireOrThrow(0, 150);

        assertThatThrownBy(() -> account.acquireOrThrow(0, 51))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("a larger heap");
    }

    @Test
    void accountsThatAllWaitForMoreGoOneAfterAnother() {
        List<MemoryAccount> accounts = List.of(account(), account());
        List<Permit> first =
                accounts.stream().map(each -> each.acquireQueued(0, 35)).toList();
        Permit newcomer = account().acquireQueued(0, 10);
        List<Permit> more =
                accounts.stream().map(each -> each.acquireQueued(1, 30)).toList();

        assertThat(more).extracting(Permit::isGranted).containsExactly(true, false);
        first.get(0).close();
        more.get(0).close();
        assertThat(more.get(1).isGranted()).isTrue();
        first.get(1).close();
        assertThat(newcomer.isGranted()).isTrue();
    }

    @Test
    void workThatDoesNotQueueCannotStarveTheQueue() {
        List<Permit> running =
                List.of(account().acquireOrThrow(1, 20), account().acquireOrThrow(1, 20));
        Permit large = account().acquireQueued(1, 180);

        assertThatThrownBy(() -> account().acquireOrThrow(1, 20)).isInstanceOf(OverloadedException.class);
        running.get(0).close();
        assertThat(large.isGranted()).isTrue();
    }

    @Test
    void aLargeAccountThatWaitsForMoreIsNotOvertakenByAnotherThatWouldBeLarge() {
        MemoryAccount growing = account();
        MemoryAccount large = account();
        growing.acquireQueued(0, 20);
        large.acquireQueued(0, 100);

        Permit growth = growing.acquireQueued(0, 150);
        Permit more = large.acquireQueued(0, 50);

        assertThat(more.isGranted()).isTrue();
        assertThat(growth.isGranted()).isFalse();
    }

    @Test
    void smallCallsGoOnWhileLargeWorkWaitsBehindOtherWork() {
        WeightedSemaphore megabytes = new WeightedSemaphore(1_000, 100 << 20, 0.75);
        megabytes.acquireOrThrow(1, 40 << 20);
        Permit large = megabytes.newAccount(Long.MAX_VALUE).acquireQueued(1, 180 << 20);
        assertThat(large.isGranted()).isFalse();

        assertThat(megabytes.acquireOrThrow(1, 10_000).isGranted()).isTrue();
        assertThatThrownBy(() -> megabytes.acquireOrThrow(1, 1 << 20)).isInstanceOf(OverloadedException.class);
    }

    @Test
    void aWaitEndsAsOverloadAndLeavesNothingQueued() {
        Permit large = account().acquireOrThrow(1, 180);
        Uni<Void> work = account().whileHolding(50, Duration.ofMillis(1), Uni.createFrom()::voidItem);

        assertThatThrownBy(() -> work.await().indefinitely()).isInstanceOf(OverloadedException.class);
        large.close();
        assertThat(semaphore.bytes()).isZero();
    }

    @Test
    void whatIsKeptAfterItsCallHasEndedIsGivenBack() {
        MemoryAccount account = account();
        account.keep(account.acquireOrThrow(0, 10));
        account.end();
        account.keep(account.acquireOrThrow(0, 10));

        assertThat(semaphore.bytes()).isZero();
    }

    private MemoryAccount account() {
        return semaphore.newAccount(200);
    }
}
