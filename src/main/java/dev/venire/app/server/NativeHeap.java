package dev.venire.app.server;

import io.quarkus.runtime.ImageMode;
import org.graalvm.nativeimage.RuntimeOptions;

/** Keeps an idle native server small. */
final class NativeHeap {
    /** The free memory that a collection keeps for reuse. By default that is the whole young generation. */
    private static final String MAX_FREE_BYTES = "MaxHeapFree";

    private NativeHeap() {}

    /**
     * Returns the garbage of start-up to the system, which takes a few milliseconds. The limit is lifted again, since
     * a busy server would otherwise map and unmap its young generation at every collection.
     */
    static void releaseGarbage() {
        if (ImageMode.current() == ImageMode.NATIVE_RUN) {
            Long configured = RuntimeOptions.get(MAX_FREE_BYTES);
            RuntimeOptions.set(MAX_FREE_BYTES, 1L);
            System.gc();
            RuntimeOptions.set(MAX_FREE_BYTES, configured);
        }
    }
}
