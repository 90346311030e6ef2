#include "io/formats/bytes.hpp"

#include <boost/crc.hpp>

namespace cryoguide {

std::uint32_t checksum_of(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

}  // namespace cryoguide
