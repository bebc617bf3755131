package dev.venire.support.concurrent;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class EventLoopTest {
    /** With only one thread, creating a context on the loop would hang if it had to wait for that loop. */
    @AutoClose
    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));

    @Test
    void everyNewContextIsASeparateEventLoopContextWhicheverThreadAsks() throws Exception {
        Context callers = vertx.getOrCreateContext();
        Context onLoop = CompletableFuture.supplyAsync(
                        () -> EventLoop.newContext(vertx), task -> callers.runOnContext(unused -> task.run()))
                .get(30, TimeUnit.SECONDS);

        assertThat(List.of(callers, onLoop, EventLoop.newContext(vertx), EventLoop.newContext(vertx)))
                .doesNotHaveDuplicates()
                .allMatch(Context::isEventLoopContext);
    }
}
