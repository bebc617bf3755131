package dev.venire.app.server;

import dev.venire.app.engine.Engine;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.CallContext;
import dev.venire.app.http.OpenCalls;
import dev.venire.grading.admission.Admission;
import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.memory.HeapShares;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** Opens each call's account with admission, and refuses a call if the heap has no room for another to be open. */
@Singleton
final class MemoryFilter {
    private final Admission admission;
    private final OpenCalls openCalls;
    private final long maxOpenCalls = HeapShares.openCalls();

    MemoryFilter(Engine engine, OpenCalls openCalls) {
        this.admission = engine.admission();
        this.openCalls = openCalls;
    }

    void install(@Observes Router router) {
        router.route().order(ApiKeyFilter.ORDER + 2).handler(this::filter);
    }

    private void filter(RoutingContext call) {
        if (ApiKeyFilter.isPublic(call.request())) {
            call.next();
        } else if (openCalls.count() >= maxOpenCalls) {
            admission.recordRefusal();
            Refusals.send(call, ApiError.of(new OverloadedException()));
        } else {
            CallContext.setAdmission(call, admission);
            call.next();
        }
    }
}
