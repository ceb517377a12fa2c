package org.gearsloth.task.internal.time;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/** What a zone's name or abbreviation in a date means. */
public final class ZoneNames {
    private static final Set<String> UTC = Set.of("Z", "UT", "UTC", "GMT");
    private static final Set<String> MAIL = Set.of("EST", "EDT", "CST", "CDT", "MST", "MDT", "PST", "PDT");

    /** Each is in common use for more than one offset. */
    private static final Set<String> AMBIGUOUS = Set.of("IST", "BST", "AST", "SST", "GST", "AMT", "ECT", "ACT");

    private static final Map<String, ZoneOffset> OFFSETS = table("""
            -10:00 HST
            -09:00 HDT AKST
            -08:00 PST AKDT
            -07:00 PDT MST
            -06:00 MDT CST
            -05:00 CDT EST COT PET
            -04:00 EDT CLT BOT VET
            -03:30 NST
            -03:00 ADT BRT ART CLST UYT
            -02:30 NDT
            +00:00 WET
            +01:00 WEST CET MET WAT
            +02:00 CEST MEST EET CAT SAST
            +03:00 EEST EAT MSK IDT TRT
            +03:30 IRST
            +05:00 PKT
            +05:45 NPT
            +07:00 WIB ICT
            +08:00 HKT SGT MYT PHT AWST WITA
            +09:00 JST KST WIT
            +09:30 ACST
            +10:00 AEST CHST
            +10:30 ACDT
            +11:00 AEDT
            +12:00 NZST
            +13:00 NZDT
            """);

    private ZoneNames() {}

    static boolean isUtc(String name) {
        return UTC.contains(name.toUpperCase(Locale.ROOT));
    }

    /**
     * The local zone's own abbreviation wins, since {@code date} in Shanghai prints CST. Only in the form of a mail
     * header do the American ones keep the meaning that RFC 2822 gives them.
     */
    static ZoneId resolve(String name, LocalDateTime time, ZoneId localZone, boolean mailForm) {
        if (isUtc(name)) {
            return ZoneOffset.UTC;
        }
        String key = name.toUpperCase(Locale.ROOT);
        ZoneOffset local = mailForm && MAIL.contains(key) ? null : localOffset(key, time, localZone);
        if (local != null) {
            return local;
        }
        if (AMBIGUOUS.contains(key)) {
            throw new DateTimeException("the time zone " + key + " is ambiguous, give an offset or an IANA name");
        }
        ZoneOffset known = OFFSETS.get(key);
        return known != null ? known : region(name);
    }

    /** Tells whether a name may stand beside an offset. The offset settles what an abbreviation means. */
    static boolean allows(String name, LocalDateTime time, ZoneOffset offset) {
        if (isUtc(name)) {
            return offset.equals(ZoneOffset.UTC);
        }
        String key = name.toUpperCase(Locale.ROOT);
        return AMBIGUOUS.contains(key)
                || OFFSETS.containsKey(key)
                || region(name).getRules().isValidOffset(time, offset);
    }

    private static @Nullable ZoneOffset localOffset(String key, LocalDateTime time, ZoneId zone) {
        for (ZoneOffset offset : zone.getRules().getValidOffsets(time)) {
            boolean summer = zone.getRules().isDaylightSavings(time.toInstant(offset));
            if (key.equalsIgnoreCase(TimeZone.getTimeZone(zone).getDisplayName(summer, TimeZone.SHORT, Locale.US))) {
                return offset;
            }
        }
        return null;
    }

    /** Finds an IANA name or an offset, in any case. */
    public static ZoneId region(String name) {
        try {
            return ZoneId.of(name);
        } catch (DateTimeException unknown) {
            String spelled = ZoneId.getAvailableZoneIds().stream()
                    .filter(name::equalsIgnoreCase)
                    .findFirst()
                    .orElse(name.toUpperCase(Locale.ROOT));
            try {
                return ZoneId.of(spelled);
            } catch (DateTimeException stillUnknown) {
                throw new DateTimeException("it has an unknown word or time zone", stillUnknown);
            }
        }
    }

    private static Map<String, ZoneOffset> table(String rows) {
        Map<String, ZoneOffset> offsets = new HashMap<>();
        for (String row : rows.lines().toList()) {
            String[] words = row.split(" ", -1);
            for (int i = 1; i < words.length; i++) {
                offsets.put(words[i], ZoneOffset.of(words[0]));
            }
        }
        return Map.copyOf(offsets);
    }
}
