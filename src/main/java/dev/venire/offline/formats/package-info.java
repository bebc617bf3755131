/** What files mean: other tools' rubrics and datasets and our own, as contracts and requests. */
@NullMarked
package dev.venire.offline.formats;

import org.jspecify.annotations.NullMarked;
