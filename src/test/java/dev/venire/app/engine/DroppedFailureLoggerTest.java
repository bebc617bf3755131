package dev.venire.app.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.support.input.RefusedException;
import dev.venire.testing.EngineTestBase;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;

class DroppedFailureLoggerTest extends EngineTestBase {
    @Test
    void onlyAFaultOfOursIsLogged() {
        startJuries();
        List<Throwable> logged = new ArrayList<>();
        Logger log = Logger.getLogger(DroppedFailureLogger.class.getName());
        RuntimeException fault = new IllegalStateException();
        log.setFilter(entry -> !logged.add(entry.getThrown()));
        try {
            Infrastructure.handleDroppedException(new RefusedException(RefusedException.Reason.UNAVAILABLE, "down"));
            Infrastructure.handleDroppedException(fault);
        } finally {
            log.setFilter(null);
        }

        assertThat(logged).containsExactly(fault);
    }
}
