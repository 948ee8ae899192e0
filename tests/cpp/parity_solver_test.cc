/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code/code_impl.h"
#include "helpers.h"

using namespace gr::ldpcl;

class parity_solver_test : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(parity_solver_test);
    CPPUNIT_TEST(finds_every_codeword_of_any_small_matrix);
    CPPUNIT_TEST(constructed_codes_stay_triangular);
    CPPUNIT_TEST_SUITE_END();

    void finds_every_codeword_of_any_small_matrix()
    {
        constexpr int n = 11;
        for (uint64_t seed = 0; seed < 200; seed++) {
            random_bits random(seed);
            std::vector<std::vector<int>> rows(2 + seed % 8);
            for (auto& row : rows)
                for (int column = 0; column < n; column++)
                    if (random.below(2 + seed % 3) == 0)
                        row.push_back(column);
            rows.push_back({ 0, 1 });
            rows.push_back(rows[0]); // never full rank
            const code_impl binary({ parity_matrix(n, rows), "" });

            int codewords = 0;
            for (int value = 0; value < 1 << n; value++) {
                std::vector<uint8_t> word(n), bits, encoded(n);
                for (int i = 0; i < n; i++)
                    word[i] = (value >> i) & 1;
                if (!binary.matrix().accepts(word.data()))
                    continue;
                codewords++;
                for (const int column : binary.information_columns())
                    bits.push_back(word[column]);
                binary.encode(bits.data(), encoded.data(), 1);
                CPPUNIT_ASSERT(encoded == word);
            }
            CPPUNIT_ASSERT_EQUAL(codewords, 1 << binary.k());
        }
    }

    void constructed_codes_stay_triangular()
    {
        CPPUNIT_ASSERT(impl(*code::make(300, 200)).solver().gap() <= 1);
        CPPUNIT_ASSERT(impl(*code::make(600, 400, 1, {}, 20)).solver().gap() <= 20);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(parity_solver_test);
