package dev.venire.support.concurrent;

import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.helpers.test.UniAssertSubscriber;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class FinallyTest {
    private final List<String> endings = new ArrayList<>();

    @Test
    void cancellingALaterStepDoesNotRunTheActionAgain() {
        subscribeWithAnEndlessNextStep(() -> Uni.createFrom().item("item")).cancel();

        assertThat(endings).containsExactly("item");
    }

    @Test
    void cancellingTheWorkRunsTheAction() {
        UniAssertSubscriber<String> subscriber =
                subscribeWithAnEndlessNextStep(() -> Uni.createFrom().nothing());
        assertThat(endings).isEmpty();

        subscriber.cancel();

        assertThat(endings).containsExactly("null");
    }

    @Test
    void workThatThrowsWhileItIsBuiltRunsTheAction() {
        subscribeWithAnEndlessNextStep(() -> {
                    throw new IllegalStateException("no work");
                })
                .assertFailedWith(IllegalStateException.class, "no work");

        assertThat(endings).containsExactly("null");
    }

    private UniAssertSubscriber<String> subscribeWithAnEndlessNextStep(Supplier<Uni<String>> work) {
        return Finally.runWithItem(work, item -> endings.add(String.valueOf(item)))
                .chain(() -> Uni.createFrom().<String>nothing())
                .subscribe()
                .withSubscriber(UniAssertSubscriber.create());
    }
}
