/** The REST client that {@code venire grade --server} uses to upload rows as a batch and fetch their grades. */
@NullMarked
package dev.venire.app.remote;

import org.jspecify.annotations.NullMarked;
