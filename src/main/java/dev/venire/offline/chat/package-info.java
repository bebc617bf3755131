/** Reads text and chat messages as datasets and trainers write them. */
@NullMarked
package dev.venire.offline.chat;

import org.jspecify.annotations.NullMarked;
