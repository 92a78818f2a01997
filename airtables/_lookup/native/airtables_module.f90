! Look-ups in a table built by airtables: Fortran 2008 over airtables.c. SI units throughout.
!
!     type(airtable) :: table
!     call table%open("air11_rhoe.nc", "p T a_eq", airtables_cubic)
!     call table%lookup(rho, e, values, status)
!     call table%close()
module airtables
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private

  ! The method. The default is the one that the table's configuration chose, or else linear.
  integer, parameter, public :: airtables_linear = 0, airtables_cubic = 1, airtables_as_built = 16
  ! A query off the table gets NaN, unless one of these is added to the method. It then gets the
  ! nearest edge, or a perfect gas that is matched there.
  integer, parameter, public :: airtables_clip = 2, airtables_extrapolate = 4
  ! Bits of a look-up's status.
  integer, parameter, public :: airtables_outside_data = 1, airtables_outside_table = 2
  integer, parameter, public :: airtables_outside_model = 4, airtables_near_phase_change = 8

  type, public :: airtable
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: columns = 0
  contains
    procedure :: open => open_table
    procedure :: close => close_table
    procedure :: count => count_values
    procedure :: lookup, lookup_array, lookup_mixed, lookup_mixed_array
    procedure :: axis_count, axis_name, axis_range, species
  end type

  interface
    type(c_ptr) function c_open(path, given, fields, options, message, size) &
        bind(c, name="airtables_open_given")
      import
      character(kind=c_char), intent(in) :: path(*), fields(*)
      type(c_ptr), value :: given
      integer(c_int), value :: options
      character(kind=c_char), intent(out) :: message(*)
      integer(c_size_t), value :: size
    end function
    integer(c_int) function c_lookup(table, first, second, guess, values) &
        bind(c, name="airtables_lookup_near")
      import
      type(c_ptr), value :: table
      real(c_double), value :: first, second
      real(c_double), intent(inout) :: guess(2)
      real(c_double), intent(out) :: values(*)
    end function
    integer(c_int) function c_lookup_mixed(table, first, second, third, guess, values) &
        bind(c, name="airtables_lookup_mixed_near")
      import
      type(c_ptr), value :: table
      real(c_double), value :: first, second, third
      real(c_double), intent(inout) :: guess(2)
      real(c_double), intent(out) :: values(*)
    end function
    integer(c_int) function c_lookup_array(table, size, first, second, third, values, status) &
        bind(c, name="airtables_lookup_mixed_array")
      import
      type(c_ptr), value :: table, third
      integer(c_size_t), value :: size
      real(c_double), intent(in) :: first(*), second(*)
      real(c_double), intent(out) :: values(*)
      integer(c_int), intent(out) :: status(*)
    end function
    integer(c_int) function c_axis_count(table) bind(c, name="airtables_axis_count")
      import
      type(c_ptr), value :: table
    end function
    integer(c_int) function c_count(table) bind(c, name="airtables_count")
      import
      type(c_ptr), value :: table
    end function
    type(c_ptr) function c_axis_name(table, axis) bind(c, name="airtables_axis_name")
      import
      type(c_ptr), value :: table
      integer(c_int), value :: axis
    end function
    real(c_double) function c_axis_min(table, axis) bind(c, name="airtables_axis_min")
      import
      type(c_ptr), value :: table
      integer(c_int), value :: axis
    end function
    real(c_double) function c_axis_max(table, axis) bind(c, name="airtables_axis_max")
      import
      type(c_ptr), value :: table
      integer(c_int), value :: axis
    end function
    type(c_ptr) function c_species(table, index) bind(c, name="airtables_species")
      import
      type(c_ptr), value :: table
      integer(c_int), value :: index
    end function
    subroutine c_close(table) bind(c, name="airtables_close")
      import
      type(c_ptr), value :: table
    end subroutine
    integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! Read the fields, named with spaces between; "dp/de" is the slope of p along the axis e.
  ! With `error`, a failure leaves its reason there
  ! and success leaves it empty; without, a failure stops the program. With `given`, such as
  ! "p T", look-ups start from that pair, and the fields may name the table's axes.
  subroutine open_table(self, path, fields, options, error, given)
    class(airtable), intent(inout) :: self
    character(*), intent(in) :: path, fields
    integer, intent(in), optional :: options
    character(:), allocatable, intent(out), optional :: error
    character(*), intent(in), optional :: given
    character(1024, kind=c_char) :: message
    character(kind=c_char), allocatable, target :: letters(:)
    type(c_ptr) :: pair
    integer(c_int) :: chosen

    call self%close()
    chosen = airtables_as_built
    if (present(options)) chosen = options
    pair = c_null_ptr
    if (present(given)) then
      letters = transfer(given//c_null_char, c_null_char, len(given) + 1)
      pair = c_loc(letters)
    end if
    self%handle = c_open(trim(path)//c_null_char, pair, trim(fields)//c_null_char, chosen, &
                         message, len(message, kind=c_size_t))
    associate (reason => message(:index(message, c_null_char) - 1))
      if (present(error)) error = reason
      if (c_associated(self%handle)) then
        self%columns = c_count(self%handle)
      else if (.not. present(error)) then
        write (error_unit, '(a)') reason
        error stop 1
      end if
    end associate
  end subroutine

  subroutine close_table(self)
    class(airtable), intent(inout) :: self
    call c_close(self%handle)
    self%handle = c_null_ptr
    self%columns = 0
  end subroutine

  ! How many values a look-up gives: X and Y give one per species, spectra one per frequency.
  pure integer function count_values(self)
    class(airtable), intent(in) :: self
    count_values = self%columns
  end function

  ! Interpolate at values of the two axes, or of the pair given. Safe to call from many threads.
  ! With a given pair, `guess` holds the axes' values at a nearby answer, and gets this one's.
  subroutine lookup(self, first, second, values, status, guess)
    class(airtable), intent(in) :: self
    real(c_double), intent(in) :: first, second
    real(c_double), intent(out), contiguous :: values(:)
    integer, intent(out), optional :: status
    real(c_double), intent(inout), optional :: guess(2)
    call look_up_one(self, first, second, values, status, guess)
  end subroutine

  ! The same in a table with a third axis, such as the mixture fraction.
  subroutine lookup_mixed(self, first, second, third, values, status, guess)
    class(airtable), intent(in) :: self
    real(c_double), intent(in) :: first, second, third
    real(c_double), intent(out), contiguous :: values(:)
    integer, intent(out), optional :: status
    real(c_double), intent(inout), optional :: guess(2)
    call look_up_one(self, first, second, values, status, guess, third)
  end subroutine

  subroutine look_up_one(self, first, second, values, status, guess, third)
    class(airtable), intent(in) :: self
    real(c_double), intent(in) :: first, second
    real(c_double), intent(out), contiguous :: values(:)
    integer, intent(out), optional :: status
    real(c_double), intent(inout), optional :: guess(2)
    real(c_double), intent(in), optional :: third
    real(c_double) :: start(2)
    integer :: flags

    if (size(values) < self%columns) error stop "airtables: too few values for the fields"
    start = -huge(start) ! off the table, which is no guess
    if (present(guess)) start = guess
    if (present(third)) then
      flags = c_lookup_mixed(opened(self), first, second, third, start, values)
    else
      flags = c_lookup(opened(self), first, second, start, values)
    end if
    if (present(guess)) guess = start
    if (present(status)) status = flags
  end subroutine

  ! The same for arrays, and much faster: values(:, i) and status(i) belong to query i.
  subroutine lookup_array(self, first, second, values, status)
    class(airtable), intent(in) :: self
    real(c_double), intent(in), contiguous :: first(:), second(:)
    real(c_double), intent(out), contiguous :: values(:, :)
    integer, intent(out), optional :: status(:)
    call look_up_many(self, first, second, c_null_ptr, values, status)
  end subroutine

  subroutine lookup_mixed_array(self, first, second, third, values, status)
    class(airtable), intent(in) :: self
    real(c_double), intent(in), contiguous :: first(:), second(:)
    real(c_double), intent(in), contiguous, target :: third(:)
    real(c_double), intent(out), contiguous :: values(:, :)
    integer, intent(out), optional :: status(:)

    if (size(third) /= size(first)) error stop "airtables: the queries must have one size"
    if (size(third) > 0) call look_up_many(self, first, second, c_loc(third), values, status)
  end subroutine

  subroutine look_up_many(self, first, second, third, values, status)
    class(airtable), intent(in) :: self
    real(c_double), intent(in), contiguous :: first(:), second(:)
    type(c_ptr), intent(in) :: third
    real(c_double), intent(out), contiguous :: values(:, :)
    integer, intent(out), optional :: status(:)
    integer(c_int), allocatable :: flags(:)
    integer(c_int) :: any_flags
    type(c_ptr) :: handle

    handle = opened(self)
    if (size(second) /= size(first) .or. any(shape(values) /= [self%columns, size(first)])) &
      error stop "airtables: the queries must have one size, and values the shape (count, size)"
    allocate (flags(size(first)))
    any_flags = c_lookup_array(handle, size(first, kind=c_size_t), first, second, third, values, &
                               flags)
    if (.not. present(status)) return
    if (size(status) /= size(first)) error stop "airtables: status must have one entry a query"
    status = flags
  end subroutine

  ! 2, or 3 for a table of mixtures.
  integer function axis_count(self)
    class(airtable), intent(in) :: self
    axis_count = c_axis_count(opened(self))
  end function

  ! The name of axis 1 or 2 of the state pair, or 3 of the mixture.
  function axis_name(self, axis) result(name)
    class(airtable), intent(in) :: self
    integer, intent(in) :: axis
    character(:), allocatable :: name
    name = from_c(c_axis_name(opened(self), axis - 1))
  end function

  function axis_range(self, axis) result(ends)
    class(airtable), intent(in) :: self
    integer, intent(in) :: axis
    real(c_double) :: ends(2)
    ends(1) = c_axis_min(opened(self), axis - 1)
    ends(2) = c_axis_max(opened(self), axis - 1)
  end function

  ! The name of a species, counted from 1; empty past the last.
  function species(self, number) result(name)
    class(airtable), intent(in) :: self
    integer, intent(in) :: number
    character(:), allocatable :: name
    name = from_c(c_species(opened(self), number - 1))
  end function

  type(c_ptr) function opened(self)
    class(airtable), intent(in) :: self
    if (.not. c_associated(self%handle)) error stop "airtables: the table is not open"
    opened = self%handle
  end function

  function from_c(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)

    text = ""
    if (.not. c_associated(pointer)) return
    call c_f_pointer(pointer, letters, [c_strlen(pointer)])
    text = transfer(letters, repeat(" ", size(letters)))
  end function

end module
