package dev.venire.grading.cache;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import dev.venire.v1.Vote;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Eviction and expiry in the in-memory vote cache. */
class LocalVoteCacheTest {
    @ParameterizedTest
    @CsvSource({"0, 4000", "300, 2000", "20000, 20"})
    void theNewestVotesAreAllThereAndNoKeyEverGetsAnothersVote(int maxReasonLength, int newest) {
        LocalVoteCache cache = new LocalVoteCache(1 << 20, Duration.ofDays(365_000));
        int count = 20 * newest;
        IntStream.range(0, count).forEach(i -> cache.put(key(i), vote(i, maxReasonLength)));

        for (int i = 0; i < count; i++) {
            Vote found = cache.get(key(i));
            if (found != null || i >= count - newest) {
                assertThat(found).isEqualTo(vote(i, maxReasonLength));
            }
        }
        assertThat(cache.get(key(0))).as("the oldest was evicted").isNull();
        assertThat(cache.get(key(count))).isNull();
    }

    @Test
    void aVoteExpires() {
        LocalVoteCache cache = new LocalVoteCache(1 << 20, Duration.ofMillis(1));
        cache.put(key(0), vote(0, 0));

        Awaitility.await().until(() -> cache.get(key(0)) == null);
    }

    private static HashCode key(int number) {
        return Hashing.sha256().hashInt(number);
    }

    private static Vote vote(int number, int maxReasonLength) {
        return Vote.newBuilder()
                .setReason(number + "x".repeat(new SplittableRandom(number).nextInt(maxReasonLength + 1)))
                .build();
    }
}
