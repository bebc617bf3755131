/**
 * The one reading layer. It turns a file as people save it (JSON, JSONL, YAML, CSV or tab-separated, in any usual
 * encoding) into a tree or a stream of rows, and knows nothing of what they mean.
 */
@NullMarked
package dev.venire.offline.rows;

import org.jspecify.annotations.NullMarked;
