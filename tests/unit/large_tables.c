/* The tables that number names and events, at sizes where they change their ways. */
#include "safemap/logs/name_cache.h"
#include "safemap/logs/tally.h"
#include "unit.h"

#include <stdio.h>

static Event event_number(int number) {
    return (Event){UNKNOWN, number / 16, number % 3, number % 16};
}

static void add_events(Tally *tally, int count) {
    for (int i = 0; i < count; i++)
        assert_int_equal(tally_add(tally, event_number(i), (Amount){i, 1}), i);
}

static void assert_added(const Tally *tally, int count, int times) {
    assert_int_equal(tally->amounts.count, count);
    for (int i = 0; i < count; i++) {
        assert_int_equal(tally_event(tally, (size_t)i).state, event_number(i).state);
        assert_int_equal(tally->amounts.items[i].samples, i * times);
    }
}

TEST(events_keep_their_places_as_a_tally_grows_and_shrinks) {
    Tally tally = {0};
    add_events(&tally, 300000);
    add_events(&tally, 300000);
    tally_shrink(&tally);
    add_events(&tally, 300000);
    assert_added(&tally, 300000, 3);
    assert_int_equal(key_index_find(&tally.index, event_key(event_number(300000))), -1);
    tally_free(&tally);
}

TEST(a_change_to_a_shared_tally_shows_in_no_other) {
    Tally tally = {0}, kept, added, subtracted, cleared;
    add_events(&tally, 100);
    tally_share(&kept, &tally);
    tally_share(&added, &kept);
    tally_share(&subtracted, &tally);
    tally_share(&cleared, &tally);
    add_events(&added, 100);
    tally_subtract(&subtracted, &kept);
    tally_clear(&cleared);
    tally_add(&cleared, event_number(0), (Amount){0, 1});
    tally_merge(&tally, &added);
    assert_added(&tally, 100, 3);
    tally_free(&tally);
    assert_added(&kept, 100, 1);
    assert_added(&added, 100, 2);
    assert_added(&subtracted, 100, 0);
    assert_added(&cleared, 1, 0);
    tally_free(&kept);
    tally_free(&added);
    tally_free(&subtracted);
    tally_free(&cleared);
}

TEST(a_copy_of_many_names_outlives_them_and_can_grow) {
    enum { COUNT = 70000 };
    Names names = {0}, copy = {0};
    char name[400];
    for (int id = 0; id < 2 * COUNT; id++) {
        if (id == COUNT) {
            names_add_all(&copy, &names);
            names_free(&names);
        }
        snprintf(name, sizeof name, "%0*d", id % 100 ? id % 12 : 300, id);
        assert_int_equal(names_add(id < COUNT ? &names : &copy, name), id);
    }
    for (int id = 0; id < 2 * COUNT; id++) {
        snprintf(name, sizeof name, "%0*d", id % 100 ? id % 12 : 300, id);
        assert_int_equal(names_find(&copy, name), id);
        assert_string_equal(names_at(&copy, id), name);
    }
    names_free(&copy);
}

TEST(a_name_cache_tells_numbers_from_their_lookalikes) {
    static const char *const FORMS[] = {
        "%d", "0%d", "-%d", "%d:", "/%d", "%d\xb0", "%d000x", "9%07d"};
    enum { NUMBERS = 12000 };
    NameCache cache = {0};
    RecordBuilder builder = {0};
    for (int pass = 0; pass < 2; pass++)
        for (int id = 0; id < NUMBERS * (int)COUNT_OF(FORMS); id++) {
            char name[20];
            int length = snprintf(name, sizeof name, FORMS[id / NUMBERS], id * 7 % NUMBERS);
            record_builder_clear(&builder);
            record_builder_add(&builder, name, (size_t)length);
            Record record = record_builder_view(&builder, 1);
            assert_int_equal(name_cache_find(&cache, &record, 0), pass ? id : NAME_UNSEEN);
            if (!pass)
                name_cache_store(&cache, &record, 0, id);
        }
    assert_int_equal(cache.by_number.count, NUMBERS);
    record_builder_free(&builder);
    name_cache_free(&cache);
}

RUN_TESTS(cmocka_unit_test(events_keep_their_places_as_a_tally_grows_and_shrinks),
          cmocka_unit_test(a_change_to_a_shared_tally_shows_in_no_other),
          cmocka_unit_test(a_copy_of_many_names_outlives_them_and_can_grow),
          cmocka_unit_test(a_name_cache_tells_numbers_from_their_lookalikes))
